// The .NET 10 precompiler leaves out every generic method of a class that lacks `beforefieldinit`, as F# modules do.
// This sets that flag in the given assemblies, on classes with no static constructor, where it changes no behaviour.
open System
open System.IO
open System.Reflection
open System.Reflection.Metadata
open System.Reflection.Metadata.Ecma335
open System.Reflection.PortableExecutable

let mark (path: string) : unit =
    let bytes = File.ReadAllBytes path
    use image = new PEReader(new MemoryStream(bytes))
    let metadata = image.GetMetadataReader()
    let table = image.PEHeaders.MetadataStartOffset + metadata.GetTableMetadataOffset TableIndex.TypeDef

    let isStaticConstructor (method: MethodDefinitionHandle) =
        metadata.GetString(metadata.GetMethodDefinition(method).Name) = ".cctor"

    // The first row is the assembly's own pseudo-class. Each row opens with its flags.
    for row, handle in Seq.tail (Seq.indexed metadata.TypeDefinitions) do
        let definition = metadata.GetTypeDefinition handle

        if not (Seq.exists isStaticConstructor (definition.GetMethods())) then
            let flags = bytes.AsSpan(table + row * metadata.GetTableRowSize TableIndex.TypeDef)
            let marked = definition.Attributes ||| TypeAttributes.BeforeFieldInit
            Buffers.Binary.BinaryPrimitives.WriteInt32LittleEndian(flags, int marked)

    File.WriteAllBytes(path, bytes)

Array.iter mark fsi.CommandLineArgs[1..]
