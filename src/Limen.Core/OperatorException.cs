namespace Limen.Core;

/// <summary>A failure that an operator can mend. Its message says what is wrong and is shown without a stack trace.</summary>
public class OperatorException(string message, Exception? inner = null) : Exception(message, inner);

/// <summary>The database cannot be used right now, for example because the disk is full.</summary>
public sealed class StorageUnavailableException(string message, Exception? inner = null) : OperatorException(message, inner);
