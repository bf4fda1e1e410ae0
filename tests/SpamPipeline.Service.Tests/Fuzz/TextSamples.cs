namespace SpamPipeline.Service.Tests;

/// <summary>A valid input of two bits in each form of table and printed text.</summary>
internal static class TextSamples
{
    public static readonly string[] Counts =
    [
        "job,outcome,count,note\nA,00,48,\"a, b\"\nA,01,2,\nB,11,50,x\n",
        ",0\n01,8\n11,2\n",
        "01: 8\n11: 2\n",
        "1.000e+00 0.000e+00\n1.000e+00 0.000e+00\n0.000e+00 0.000e+00\n",
        ",q0,q1\n0,1,0\n1,True,False\n2,0,0\n",
        "\n{\"outcome\":\"01\",\"count\":3}\n{\"outcome\":\"11\",\"count\":4}\n",
        "   q0  q1\n0   1   0\n1   1   1\n",
        "q0,q1,count\n1,0,8\n0,0,2\n",
        ",m\n0,01\n1,11\n2,01\n",
        "01\n11\n01\n",
        "[1, 0]\n[1, 1]\n",
        "{ 10:8 11:2 }\n",
        "{ \n  __global__ : { 10:8 11:2 }\n   a : { 1:10 }\n}\n",
        "[([One], Zero), ([One], One)]",
        "{'ro': array([[1., 0.],\n       [1., 1.]], shape=(2, 2), dtype=float32)}",
        "\n[[1 0]\n [1 1]]",
    ];

    public static readonly string[] Decays =
    [
        "depth,seed,outcome,count\n1,7,00,90\n1,7,01,10\n5,7,00,80\n5,8,11,20\n",
        "depth,00,01,10,11\n1,90,5,4,1\n5,80,9,9,2\n",
        "depth;0;1;2;3\n1;90;5;4;1\n5;80;9;9;2\n",
    ];
}
