using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Cli.Hosting;

/// <summary>The local server's keys. They come from the environment, so that they show in no process list.</summary>
internal sealed class AccessKeys
{
    public const string OperatorVariable = "SPAM_OPERATOR_KEY";
    public const string MitigationVariable = "SPAM_MITIGATION_KEY";

    private const int LeastLength = 16;

    private readonly byte[]? _operator;
    private readonly byte[]? _mitigation;

    public AccessKeys(Func<string, string?> environment)
    {
        _operator = ReadHash(environment, OperatorVariable);
        _mitigation = ReadHash(environment, MitigationVariable);
        Require.That(
            _operator is null || !Matches(_operator, _mitigation),
            $"{OperatorVariable} and {MitigationVariable} must differ."
        );
    }

    public static AccessKeys None { get; } = new(_ => null);

    public bool AreSet => _operator is not null || _mitigation is not null;

    /// <summary>A key travels as it does to Azure Functions, so that a client works with either host.</summary>
    public Access Grant(HttpRequest request)
    {
        if (!AreSet)
            return Access.Operate;
        var given = Hash(KeyOf(request));
        if (Matches(given, _operator))
            return Access.Operate;
        if (Matches(given, _mitigation))
            return Access.Mitigate;
        return Access.Public;
    }

    /// <summary>No key has a space, so one in the query is a plus sign that was not escaped.</summary>
    private static string KeyOf(HttpRequest request) =>
        request.Headers.TryGetValue(HttpApi.KeyHeader, out var header)
            ? header.ToString()
            : request.Query["code"].ToString().Replace(' ', '+');

    private static byte[]? ReadHash(Func<string, string?> environment, string variable)
    {
        if (environment(variable) is not { } key)
            return null;
        Require.That(
            key.Length >= LeastLength && key.All(IsVisibleAscii),
            $"{variable} must be {LeastLength} or more printable ASCII characters, without spaces."
        );
        return Hash(key);
    }

    private static bool IsVisibleAscii(char c) => c is > ' ' and <= '~';

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private static bool Matches(byte[] given, byte[]? key) => CryptographicOperations.FixedTimeEquals(given, key);
}
