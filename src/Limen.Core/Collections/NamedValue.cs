namespace Limen.Core.Collections;

/// <summary>
/// A name with its value as text: a RADIUS attribute such as <c>Service-Type</c> and <c>Call Check</c>, or a custom one.
/// </summary>
public readonly record struct NamedValue(string Name, string Value);
