namespace StarTime.Ingest

open System
open System.Collections.Generic
open System.Runtime.InteropServices

/// A series' values while further files are read. Most of a vintage repeats the one before, so only changes are kept.
[<RequireQualifiedAccess; ReferenceEquality>]
type internal PackedValues =
    | Whole of float[]
    | Changes of before: PackedValues * length: int * places: int[] * values: float[]

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal PackedValues =
    let private against (before: PackedValues, old: float[]) (values: float[]) : PackedValues =
        let places = ResizeArray<int>()
        let oldBits = MemoryMarshal.Cast<float, int64>(ReadOnlySpan old)
        let bits = MemoryMarshal.Cast<float, int64>(ReadOnlySpan values)
        let mutable place = 0

        while place < values.Length do
            if place < old.Length then
                place <- place + MemoryExtensions.CommonPrefixLength(oldBits.Slice place, bits.Slice place)

            if place < values.Length then
                places.Add place
                place <- place + 1

        if 2 * places.Count > values.Length then
            PackedValues.Whole values
        else
            PackedValues.Changes(before, values.Length, places.ToArray(), [| for at in places -> values[at] |])

    /// Packs the values of one series after another, each against the last of its name.
    let packer () : string -> float[] -> PackedValues =
        let latest = Dictionary<string, PackedValues * float[]>()

        fun name values ->
            let packed =
                match latest.TryGetValue name with
                | true, before -> against before values
                | _ -> PackedValues.Whole values

            latest[name] <- (packed, values)
            packed

    /// Quickest in the order in which they were packed.
    let unpack (all: PackedValues list) : float[] list =
        let next (last: PackedValues, known: float[]) (packed: PackedValues) =
            let rec back (step: PackedValues) (changes: (int * int[] * float[]) list) =
                match step with
                | _ when obj.ReferenceEquals(step, last) -> known, changes
                | PackedValues.Whole values -> values, changes
                | PackedValues.Changes(before, length, places, values) ->
                    back before ((length, places, values) :: changes)

            let change (old: float[]) (length: int, places: int[], values: float[]) =
                let changed = GC.AllocateUninitializedArray<float> length
                Array.blit old 0 changed 0 (min length old.Length)

                for index in 0 .. places.Length - 1 do
                    changed[places[index]] <- values[index]

                changed

            packed, back packed [] ||> List.fold change

        all |> List.scan next (PackedValues.Whole [||], [||]) |> List.tail |> List.map snd
