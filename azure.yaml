name: spampipeline
services:
  pipeline:
    project: ./functions
    language: dotnet
    host: function
