using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace SpamPipeline.Testing;

internal sealed partial class ApiClient
{
    /// <summary>Calls the API as an operator, with no server between.</summary>
    public static ApiClient Over(Service.Api.HttpApi api) =>
        new(
            async (method, path, body) =>
            {
                using var reply = new MemoryStream();
                var context = new DefaultHttpContext
                {
                    Request = { Method = method, Body = new MemoryStream(body) },
                    Response = { Body = reply },
                };
                context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget = path;
                context.Request.QueryString = new QueryString(path.Contains('?') ? path[path.IndexOf('?')..] : null);
                await api.ServeAsync(context, Service.Api.Access.Operate);
                return (context.Response.StatusCode, Encoding.UTF8.GetString(reply.ToArray()));
            }
        );
}
