using System.Text;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tests;

public class JsonErrorTests
{
    [Theory]
    [InlineData("""{"circuits":[{},{"qbits":[0]}]}""", "The field 'circuits[1].qbits' is not known here")]
    [InlineData("""{"flipped":[{"qubits":[0]}]}""", "The field 'flipped[0]' lacks 'counts'")]
    [InlineData("""{"flipped":[{"qubits":null,"counts":{}}]}""", "The field 'flipped[0].qubits' cannot be null")]
    [InlineData("""{"Estimator":"best"}""", "The field 'Estimator' must be one of ")]
    [InlineData("""{"marginals":[0]}""", "The field 'marginals[0]' must be a list")]
    [InlineData("""{"device":5}""", "The field 'device' must be text")]
    [InlineData("""{"twirled":"yes"}""", "The field 'twirled' must be true or false")]
    [InlineData("""{"depth":"5"}""", "The field 'depth' cannot be used: it must be a whole number")]
    [InlineData("""{"depth":5,"Depth":6}""", "The field 'Depth' is repeated")]
    [InlineData("""{"observables":[{"Z":1,"Z":2}]}""", "The field 'observables[0].Z' is repeated")]
    [InlineData("[]", "The input must be an object")]
    [InlineData("{\n\"depth\":5,\n\"dept\":5}", "Line 3: The field 'dept'")]
    [InlineData("{\n\"depth\":5,\n\"shots\":0.5}", "Line 3: The field 'shots'")]
    [InlineData("{\n\"depth\":5\n  \"shots\":5}", "at line 3, column 3: '\"shots\":5}' cannot stand there")]
    [InlineData("""{"depth":5} x""", "at line 1, column 13: 'x'")]
    [InlineData("""{"counts":{"0":5""", "ends too early")]
    [InlineData("{'drift': nan}", "NaN or an infinity")]
    public void A_fault_is_named_with_its_place(string body, string message)
    {
        var error = Assert.Throws<InvalidInputException>(() => Json.Read<BatchRequest>(Encoding.UTF8.GetBytes(body)));
        Assert.Contains(message, error.Message);
    }
}
