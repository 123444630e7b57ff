/// These tests build and install the product, so they run only under `--release`.
[<AutoOpen>]
module StarTime.Tests.ReleaseSupport

open System.IO

let dotnet folder environment (command: string list) = execute "dotnet" folder environment command |> succeeded

/// A clone of the committed sources, packed into a local feed, and the tool installed from it. All share one.
let installed =
    lazy
        (let root = Directory.CreateTempSubdirectory("startime-release-").FullName
         System.AppDomain.CurrentDomain.ProcessExit.Add(fun _ -> Directory.Delete(root, true))
         let at (name: string) = Path.Combine(root, name)

         execute "git" root [] [ "clone"; "--quiet"; System.Uri(repository).AbsoluteUri; "clone" ]
         |> succeeded
         |> ignore

         dotnet (at "clone") [] [ "pack"; "StarTime.sln"; "-o"; at "feed" ] |> ignore

         // A package cache of its own keeps an earlier build of the same version from being used.
         let environment = [ "NUGET_PACKAGES", at "cache" ]

         dotnet root environment [ "tool"; "install"; "StarTime.Cli"; "--tool-path"; at "tool"; "--source"; at "feed" ]
         |> ignore

         {| Clone = at "clone"
            Feed = at "feed"
            Tool = at "tool"
            Environment = environment |})

/// Builds and runs a C# program that refers to the packed core alone.
let runCSharp (source: string) =
    use scratch = new Scratch()
    scratch.Write("Program.cs", source) |> ignore

    scratch.Write(
        "sample.csproj",
        $"""<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <NuGetAudit>false</NuGetAudit>
    <RestoreAdditionalProjectSources>{installed.Value.Feed}</RestoreAdditionalProjectSources>
  </PropertyGroup>
  <ItemGroup><PackageReference Include="StarTime.Core" Version="{typeof<StarTime.Core.Fit>.Assembly.GetName().Version.ToString 3}" /></ItemGroup>
</Project>"""
    )
    |> ignore

    dotnet scratch.Root installed.Value.Environment [ "run" ]
