namespace StarTime

open System
open System.IO
open StarTime.Runs

/// One model confidence set over the models and horizons of several studies. `jointSet` makes one.
[<Sealed>]
type JointConfidenceSet internal (name: string, settings: Mcs, studies: Study list) =
    member internal _.Parts: string * Mcs * Study list = name, settings, studies

/// Words for confidence sets that span studies.
[<AutoOpen>]
module JointSetWords =
    /// A confidence set in which every model of these studies competes at every horizon, for each target and window.
    /// It gets a folder of this name beside theirs. Losses, periods and the seed are those of the first study.
    let jointSet (name: string) (settings: Mcs) (studies: Study list) : JointConfidenceSet =
        JointConfidenceSet(name, settings, studies)

module internal ScriptMain =
    /// The script and its arguments. Under F# Interactive, its own options come before the script.
    let commandLine (words: string list) : string option * string list =
        let isScript (word: string) =
            not (word.StartsWith '-') && word.EndsWith(".fsx", StringComparison.OrdinalIgnoreCase)

        match List.skipWhile (isScript >> not) words with
        | script :: "--" :: arguments
        | script :: arguments -> Some(Path.GetFullPath script), arguments
        | [] -> None, words[1..]

    let private declared (studies: Study list) (set: JointConfidenceSet) : string * Mcs * string list =
        let name, settings, members = set.Parts
        let names = members |> List.map _.Name
        let location = { studies.Head.WrittenAt with Lines = Map.empty }
        let rules = Rules(location, "")
        Check.named rules "the joint set" name
        Check.listed id rules ("the joint set " + name) names
        Mcs.table.Check(rules, settings)

        for study in members do
            rules.Require(study.Simulation.IsNone, "", $"the simulation {study.Name} cannot be in the joint set {name}")

            rules.Require(
                List.contains study studies,
                "",
                $"{study.Name} is in the joint set {name}, so Script.main needs it too"
            )

        name, settings, names

    let private start
        (script: string option)
        (arguments: string list)
        (studies: Study list)
        (sets: JointConfidenceSet list)
        : unit =
        let call = RunCall.parse "dotnet fsi SCRIPT" (List.toArray arguments) |> RunCall.interpret

        if not call.Files.IsEmpty then
            Problem.refuse $"a script takes options only, not {call.Files.Head}"

        if studies.IsEmpty then
            Problem.raiseAt script None "Script.main was given no study"

        let recorded path =
            { Path = path
              Sha256 = SharedFile.sha256 path
              Settings = call.Settings
              Chosen = [] }

        let request =
            { call.Request with
                Studies = List.map (StudyFile.apply call.Settings) studies
                JointSets = List.map (declared studies) sets
                Script = Option.map recorded script }

        Terminal.attend call.Options (fun context -> Run.start context request)

    let private studyOf (script: string option) (studies: Study list) (folder: string) (manifest: Manifest) : Study =
        match manifest.Script with
        | None -> Run.keptStudy [] folder manifest
        | Some recorded ->
            studies
            |> List.map (StudyFile.apply recorded.Settings >> StudyFile.withChoices recorded.Chosen)
            |> List.tryFind (fun study -> study.Name = manifest.Name)
            |> Option.defaultWith (fun () -> Problem.raiseAt script None $"this script has no study {manifest.Name}")

    let run (studies: Study list) (sets: JointConfidenceSet list) : unit =
        ScriptHost.followHost ()
        let script, arguments = commandLine (List.ofArray (Environment.GetCommandLineArgs()))

        match RevisitCall.decode arguments with
        | None ->
            match Terminal.guard (fun () -> start script arguments studies sets) with
            | 0 -> ()
            | status -> exit status
        | Some(options, action, folder) ->
            let revisit context =
                if not (Run.revisit context (studyOf script studies) action folder) then
                    exit 1

            exit (Terminal.guard (fun () -> Terminal.attend options revisit))

// Scripts read it as a module function; it is a member only so that it can be overloaded.
// fsharplint:disable MemberNames

/// The last line of a script.
[<AbstractClass; Sealed>]
type Script =
    /// Runs studies, and then confidence sets that span them, each into a folder of its name. It reads the options
    /// of `startime run` from the command line. A fault is printed and ends the process with that command's status.
    static member main(studies: Study list, sets: JointConfidenceSet list) : unit = ScriptMain.run studies sets

    /// Runs studies as `startime run` does, with the options on the command line.
    static member main(studies: Study list) : unit = ScriptMain.run studies []

    /// Runs a study as `startime run` does, with the options on the command line.
    static member main(study: Study) : unit = ScriptMain.run [ study ] []
