/// JSON in which a number that is not finite is null.
[<AutoOpen>]
module internal StarTime.JsonWriting

open System
open System.IO
open System.Text.Json

type Utf8JsonWriter with
    member this.Number(name: string, value: float) : unit =
        if Double.IsFinite value then this.WriteNumber(name, value) else this.WriteNull name

    member this.Array(name: string, items: 'T seq, write: 'T -> unit) : unit =
        this.WriteStartArray name
        Seq.iter write items
        this.WriteEndArray()

    member this.Numbers(name: string, values: float[]) : unit =
        this.Array(
            name,
            values,
            fun value -> if Double.IsFinite value then this.WriteNumberValue value else this.WriteNullValue()
        )

    member this.Texts(name: string, texts: string seq) : unit =
        this.WriteStartArray name

        for text in texts do
            this.WriteStringValue text

        this.WriteEndArray()

    /// An array with an object for each item.
    member this.Objects(name: string, items: 'T seq, fields: 'T -> unit) : unit =
        let write (item: 'T) =
            this.WriteStartObject()
            fields item
            this.WriteEndObject()

        this.Array(name, items, write)

    member this.Object(name: string, fields: unit -> unit) : unit =
        this.WriteStartObject name
        fields ()
        this.WriteEndObject()

/// Writes one object and a new line.
let writeJson (output: Stream) (fields: Utf8JsonWriter -> unit) : unit =
    use json = new Utf8JsonWriter(output, JsonWriterOptions(Indented = true, NewLine = "\n"))
    json.WriteStartObject()
    fields json
    json.WriteEndObject()
    json.Flush()
    output.WriteByte '\n'B
