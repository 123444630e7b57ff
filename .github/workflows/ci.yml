name: CI

on:
  push:
    branches: [main]
  pull_request:

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - run: dotnet fsi build.fsx test lint test-release
      - run: sudo --preserve-env=DOTNET_ROOT .ci/slurm src/Cli.FSharp/bin/Release/net10.0/startime
