namespace StarTime

open StarTime.Toml

/// One key of a study file. The reader, the writer, the validator and `--set` all follow from it.
[<NoComparison; NoEquality>]
type internal Key<'T> =
    {
        Name: string
        /// The ways to write it, of which the first is the one that is written.
        Spellings: string list
        /// What it gives, as the end of a sentence.
        Help: string
        Default: 'T
        Codec: Codec<'T>
        Check: Check<'T>
        /// Other keys that a new value of this one, given by `--set`, makes void.
        Voids: string list
    }

/// A key whose type does not matter.
type internal AnyKey = Key<obj>

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Key =
    let create (name: string) (codec: Codec<'T>) (usual: 'T) (help: string) : Key<'T> =
        { Name = name
          Spellings = [ name ]
          Help = help
          Default = usual
          Codec = codec
          Check = fun _ _ _ -> ()
          Voids = [] }

    /// A key that may be absent.
    let optional (name: string) (codec: Codec<'T>) (help: string) : Key<'T option> =
        create name (Codec.optional codec) None help

    /// A key that is left to the data when it is absent or "auto".
    let auto (name: string) (codec: Codec<'T>) (help: string) : Key<'T option> =
        create name (Codec.auto codec) None help

    let checkedBy (check: Check<'T>) (key: Key<'T>) : Key<'T> = { key with Check = check }

    let defaulting (usual: 'T) (key: Key<'T>) : Key<'T> = { key with Default = usual }

    /// Written only when it is not at its default. Every new key is, so that the text of an older study, by which its
    /// run folder is recognised, stays the same.
    let whenSet (key: Key<'T>) : Key<'T> =
        let write (value: 'T) : Value option = if value = key.Default then None else key.Codec.Write value
        { key with Codec = { key.Codec with Write = write } }

    let any (key: Key<'T>) : AnyKey =
        { Name = key.Name
          Spellings = key.Spellings
          Help = key.Help
          Default = box key.Default
          Codec = { Read = key.Codec.Read >> box; Write = unbox >> key.Codec.Write }
          Check = fun rules name value -> key.Check rules name (unbox value)
          Voids = key.Voids }
