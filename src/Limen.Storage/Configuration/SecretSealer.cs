using System.Security.Cryptography;
using System.Text;
using Limen.Core;
using Limen.Core.Configuration;
using Limen.Storage.Database;

namespace Limen.Storage.Configuration;

/// <summary>
/// Seals secrets with AES-256-GCM under a key that lies outside the database, so that a copy of it reveals none.
/// </summary>
internal sealed class SecretSealer(byte[] key)
{
    private const int KeyBytes = 32;
    private const int NonceBytes = 12;
    private const int TagBytes = 16;
    private const string ReadProof = "SELECT proof FROM sealing";

    /// <summary>Reads the key, or makes one for a new database, and checks that it is the key of this database.</summary>
    public static SecretSealer Open(string keyPath, SqlDatabase database)
    {
        var proof = (string?)database.Read(sql => sql.Scalar(ReadProof)) ?? database.Write(sql =>
        {
            if (sql.Scalar(ReadProof) is not string made)
            {
                if (!File.Exists(keyPath))
                {
                    DataDirectory.WritePrivate(
                        keyPath, Encoding.ASCII.GetBytes($"{RandomNumberGenerator.GetHexString(2 * KeyBytes)}\n"));
                }

                sql.Execute("INSERT INTO sealing VALUES ($1)", made = Read(keyPath, database).Seal(new("Limen")));
            }

            return made;
        });
        return Check(keyPath, database, proof);
    }

    /// <summary>Checks the key against a database that must have been sealed already.</summary>
    public static SecretSealer Check(string keyPath, SqlDatabase database, Sql sql) => Check(
        keyPath,
        database,
        (string?)sql.Scalar(ReadProof)
            ?? throw new OperatorException($"{database.Name} is empty; restore it, or restart Limen."));

    public string Seal(Secret secret)
    {
        var box = new byte[NonceBytes + TagBytes + secret.Utf8.Length];
        RandomNumberGenerator.Fill(box.AsSpan(0, NonceBytes));
        using var aes = new AesGcm(key, TagBytes);
        aes.Encrypt(box.AsSpan(0, NonceBytes), secret.Utf8, box.AsSpan(NonceBytes + TagBytes), box.AsSpan(NonceBytes, TagBytes));
        return Convert.ToBase64String(box);
    }

    public Secret Unseal(string text)
    {
        var box = Convert.FromBase64String(text);
        var clear = new byte[box.Length - NonceBytes - TagBytes];
        using var aes = new AesGcm(key, TagBytes);
        aes.Decrypt(box.AsSpan(0, NonceBytes), box.AsSpan(NonceBytes + TagBytes), box.AsSpan(NonceBytes, TagBytes), clear);
        return new(Encoding.UTF8.GetString(clear));
    }

    private static SecretSealer Check(string keyPath, SqlDatabase database, string proof)
    {
        var sealer = Read(keyPath, database);
        try
        {
            sealer.Unseal(proof);
            return sealer;
        }
        catch (CryptographicException e)
        {
            throw new OperatorException($"{keyPath} is not the key that this database was sealed with; {Remedy(database)}.", e);
        }
    }

    private static string Remedy(SqlDatabase database) => database is PostgresDatabase
        ? "copy secrets.key there from the data directory of a node that uses this database"
        : "copy the original there";

    private static SecretSealer Read(string path, SqlDatabase database)
    {
        try
        {
            var key = Convert.FromHexString(File.ReadAllText(path).Trim());
            return key.Length == KeyBytes ? new(key) : throw new FormatException();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or FormatException)
        {
            var cause = e switch
            {
                FileNotFoundException => "is missing",
                FormatException => "is damaged",
                _ => "cannot be read by this user",
            };
            throw new OperatorException(
                $"The sealing key {path} {cause}, and the stored secrets need it; {Remedy(database)}.", e);
        }
    }
}
