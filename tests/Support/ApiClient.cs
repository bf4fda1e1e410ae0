using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace SpamPipeline.Testing;

/// <summary>Calls the API as a user's program would. A body is JSON text, or an object to serialize.</summary>
internal sealed partial class ApiClient(Func<string, string, byte[], Task<(int Status, string Body)>> send)
{
    public static ApiClient Over(HttpClient http) =>
        new(
            async (method, path, body) =>
            {
                using var request = new HttpRequestMessage(new HttpMethod(method), path)
                {
                    Content = body.Length == 0 ? null : new ByteArrayContent(body),
                };
                using var response = await http.SendAsync(request);
                return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
            }
        );

    public Task<(int Status, string Body)> SendAsync(string method, string path, object? body = null) =>
        send(
            method,
            "/api/v1/" + path,
            body switch
            {
                null => [],
                byte[] bytes => bytes,
                string text => Encoding.UTF8.GetBytes(text),
                _ => JsonSerializer.SerializeToUtf8Bytes(body),
            }
        );

    public Task<JsonNode> GetAsync(string path) => OkAsync("GET", path, null);

    public Task<JsonNode> PutAsync(string path, object body) => OkAsync("PUT", path, body);

    public Task<JsonNode> PostAsync(string path, object? body = null) => OkAsync("POST", path, body);

    /// <summary>Expects a problem with this status, and returns its detail.</summary>
    public async Task<string> RefusedAsync(int status, string method, string path, object? body = null)
    {
        var reply = await SendAsync(method, path, body);
        Assert.True(reply.Status == status, $"Expected {status}, got {reply.Status}: {reply.Body}");
        var problem = JsonNode.Parse(reply.Body)!;
        Assert.Equal(status, (int)problem["status"]!);
        return problem.Text("detail");
    }

    /// <summary>Polls a sweep until it has this status.</summary>
    public async Task<JsonNode> WaitAsync(string id, string status)
    {
        JsonNode sweep = null!;
        async Task<bool> HasEndedAsync()
        {
            sweep = await GetAsync($"sweeps/{id}");
            return sweep.Text("status") == status || sweep.Text("status") == "failed";
        }

        // Each poll takes processor time from the sweep.
        await Eventually.TrueAsync(HasEndedAsync, pauseMilliseconds: 100);
        Assert.True(sweep.Text("status") == status, sweep.ToJsonString());
        return sweep;
    }

    private async Task<JsonNode> OkAsync(string method, string path, object? body)
    {
        var (status, text) = await SendAsync(method, path, body);
        Assert.True(status is >= 200 and < 300, $"{method} {path} gave {status}: {text}");
        return JsonNode.Parse(text)!;
    }
}

internal static class Eventually
{
    public static async Task TrueAsync(Func<Task<bool>> condition, int pauseMilliseconds = 15)
    {
        var deadline = DateTime.UtcNow.AddSeconds(120);
        while (!await condition())
        {
            Assert.True(DateTime.UtcNow < deadline, "The awaited state never came.");
            await Task.Delay(pauseMilliseconds);
        }
    }
}

internal static class JsonNodes
{
    /// <summary>Follows a path such as "qubits.0.spam0".</summary>
    public static JsonNode? At(this JsonNode node, string path) =>
        path.Split('.')
            .Aggregate((JsonNode?)node, (at, step) =>
                at is JsonArray list
                    ? list[int.Parse(step, System.Globalization.CultureInfo.InvariantCulture)]
                    : at?[step]
            );

    public static string Text(this JsonNode node, string path) => (string)node.At(path)!;

    public static double Number(this JsonNode node, string path) => (double)node.At(path)!;

    public static JsonNode[] Items(this JsonNode node, string path) =>
        [.. node.At(path)!.AsArray().Select(item => item!)];

    /// <summary>A calibration's qubits as text, without their times.</summary>
    public static string Estimates(this JsonNode calibration) =>
        System.Text.RegularExpressions.Regex.Replace(
            calibration["qubits"]!.ToJsonString(),
            "\"measuredAt\":\"[^\"]*\"",
            ""
        );
}
