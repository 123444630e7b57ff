namespace StarTime

open StarTime.Toml

/// How a variable's lags are grouped, from the bottom up.
[<RequireQualifiedAccess>]
type internal TreeShape =
    /// One group size a level, as in [5; 4]. A last group may be short.
    | Sizes of int list
    /// The size of every group of every level, as in [[1; 4; 15]; [3]].
    | Explicit of int list list

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal TreeShape =
    let codec: Codec<TreeShape> =
        let sizes = Codec.list Codec.whole

        { Read =
            fun field ->
                match field.Node.Value with
                | Items({ Value = Items _ } :: _) -> TreeShape.Explicit((Codec.list sizes).Read field)
                | _ -> TreeShape.Sizes(sizes.Read field)
          Write =
            function
            | TreeShape.Sizes level -> sizes.Write level
            | TreeShape.Explicit levels -> (Codec.list sizes).Write levels }

    /// The check of a tree over so many lags, if their number is given.
    let check (lags: int option) (rules: Rules) (key: string) (tree: TreeShape option) : unit =
        match tree with
        | None -> ()
        | Some(TreeShape.Sizes sizes) ->
            Check.each (Check.within 1 Limits.lags) rules key sizes
            rules.Require(sizes.Length <= Limits.nesting, key, "the tree has more levels than the limit of 64")
        | Some(TreeShape.Explicit levels) ->
            Check.each (Check.within 1 Limits.lags) rules key (List.concat levels)
            rules.Require(levels.Length <= Limits.nesting, key, "the tree has more levels than the limit of 64")
            rules.Require(not (levels.IsEmpty || List.exists List.isEmpty levels), key, "the tree has an empty level")
            let covered = List.map (List.sumBy int64) levels
            let leaves = lags |> Option.map int64 |> Option.defaultValue covered.Head

            if leaves > int64 Limits.lags then
                rules.Refuse(key, $"the tree has {leaves} lags, which is past the limit of {Limits.lags}")

            for level, below in List.indexed (leaves :: List.map (List.length >> int64) levels) do
                if level < levels.Length && covered[level] <> below then
                    let what = if level = 0 then "lags" else "groups below it"

                    rules.Refuse(
                        key,
                        $"level {level + 1} of the tree adds up to {covered[level]}, but there are {below} {what}"
                    )
