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
        byte[]? Read(string variable)
        {
            if (environment(variable) is not { } key)
                return null;
            Require.That(
                key.Length >= LeastLength && key.All(c => c is > ' ' and <= '~'),
                $"{variable} must be {LeastLength} or more printable ASCII characters, without spaces."
            );
            return Hash(key);
        }

        (_operator, _mitigation) = (Read(OperatorVariable), Read(MitigationVariable));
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
        var given = Hash(
            (request.Headers.TryGetValue(HttpApi.KeyHeader, out var header) ? header : request.Query["code"]).ToString()
        );
        return Matches(given, _operator) ? Access.Operate
            : Matches(given, _mitigation) ? Access.Mitigate
            : Access.Public;
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private static bool Matches(byte[] given, byte[]? key) => CryptographicOperations.FixedTimeEquals(given, key);
}
