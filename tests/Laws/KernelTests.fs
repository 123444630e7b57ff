/// The kernels that check no bounds, in both lane widths, against plain loops. Whole numbers make every sum exact.
module StarTime.Tests.KernelTests

open System
open Expecto
open StarTime.Core

type private Wide = Kernels<WideLanes, Runtime.Intrinsics.Vector512<double>>
type private Native = Kernels<NativeLanes, Numerics.Vector<double>>

let private margin = 32

/// Between margins of a fraction, which spoils any sum that reads it and shows any write.
let private fenced (values: float[]) =
    Array.concat [ Array.create margin 0.3; values; Array.create margin 0.3 ]

let private wholes (seed: int) (count: int) =
    let random = Random(100 * count + seed)
    Array.init count (fun _ -> float (random.Next(1, 50) * (2 * random.Next 2 - 1)))

let private dot (left: float[]) (right: float[]) = Array.map2 (*) left right |> Array.sum

let private lengths = [ 0..70 ]

/// Every padded width up to nine registers, with up to nine rows, stored tightly or with room between them.
let private matrices =
    [ for width in 0..8..72 do
          for count in 0..9 do
              for spare in [ 0; 8 ] -> width, spare, Array.init count (fun row -> wholes (10 + row) width) ]

let private stored (spare: int) (rows: float[][]) =
    fenced (rows |> Array.collect (fun row -> Array.append row (Array.create spare 0.3)))

let private inWidth (isWide: bool) =
    [ test "a dot product" {
          for length in lengths do
              let left, right = fenced (wholes 1 length), fenced (wholes 2 length)

              let found =
                  if isWide then
                      Wide.Dot(&left[margin], &right[margin], length)
                  else
                      Native.Dot(&left[margin], &right[margin], length)

              Expect.equal found (dot (wholes 1 length) (wholes 2 length)) $"length {length}"
      }

      test "adding a multiple" {
          for length in lengths do
              let target, source = fenced (wholes 1 length), fenced (wholes 2 length)

              if isWide then
                  Wide.AddScaled(&target[margin], 3.0, &source[margin], length)
              else
                  Native.AddScaled(&target[margin], 3.0, &source[margin], length)

              let sums = Array.map2 (fun one other -> one + 3.0 * other) (wholes 1 length) (wholes 2 length)
              Expect.equal target (fenced sums) $"length {length}"
      }

      test "subtracting from a vector" {
          for width in 0..8..72 do
              let whole, target = fenced (wholes 1 width), fenced (wholes 2 width)

              if isWide then
                  Wide.SubtractFrom(&whole[margin], &target[margin], width)
              else
                  Native.SubtractFrom(&whole[margin], &target[margin], width)

              Expect.equal target (fenced (Array.map2 (-) (wholes 1 width) (wholes 2 width))) $"width {width}"
      }

      test "combining rows" {
          for width, spare, rows in matrices do
              let matrix, weights, target = stored spare rows, wholes 1 rows.Length, fenced (wholes 2 width)
              let stride = nativeint (width + spare)

              if isWide then
                  Wide.CombineRows(&matrix[margin], stride, ReadOnlySpan weights, &target[margin], width)
              else
                  Native.CombineRows(&matrix[margin], stride, ReadOnlySpan weights, &target[margin], width)

              let sums = Array.init width (fun column -> dot weights [| for row in rows -> row[column] |])
              Expect.equal target (fenced sums) $"{rows.Length} rows of {width}"
      }

      test "the dot product of each row" {
          for width, spare, rows in matrices do
              let matrix, vector, target = stored spare rows, fenced (wholes 1 width), wholes 2 rows.Length
              let stride = nativeint (width + spare)

              if isWide then
                  Wide.DotRows(&matrix[margin], stride, &vector[margin], width, Span target)
              else
                  Native.DotRows(&matrix[margin], stride, &vector[margin], width, Span target)

              Expect.equal target (Array.map (dot (wholes 1 width)) rows) $"{rows.Length} rows of {width}"
      }

      test "adding an outer product" {
          for width, spare, rows in matrices do
              let matrix, weights, vector = stored spare rows, wholes 1 rows.Length, fenced (wholes 2 width)
              let stride = nativeint (width + spare)

              if isWide then
                  Wide.AddOuter(&matrix[margin], stride, ReadOnlySpan weights, &vector[margin], width)
              else
                  Native.AddOuter(&matrix[margin], stride, ReadOnlySpan weights, &vector[margin], width)

              let added (weight: float) =
                  Array.map2 (fun entry old -> old + weight * entry) (wholes 2 width)

              Expect.equal matrix (stored spare (Array.map2 added weights rows)) $"{rows.Length} rows of {width}"
      } ]

[<Tests>]
let tests =
    testList
        "kernels equal plain code at every short length"
        [ testList "in eight lanes" (inWidth true)
          testList "in the processor's usual lanes" (inWidth false)

          test "and a vector that does not fit is refused before any is read" {
              let matrix, ones = Matrix(2, 8), Array.create 24 1.0

              [ fun () -> Kernels.Dot(ReadOnlySpan(ones, 0, 9), ReadOnlySpan(ones, 0, 8)) |> ignore
                fun () -> Kernels.AddScaled(Span(ones, 0, 9), 1.0, ReadOnlySpan(ones, 0, 8))
                fun () -> Kernels.CombineRows(matrix, ReadOnlySpan(ones, 0, 3), Span(ones, 8, 8))
                fun () -> Kernels.CombineRows(matrix, ReadOnlySpan(ones, 0, 2), Span(ones, 8, 7))
                fun () -> Kernels.DotRows(matrix, 1, ReadOnlySpan(ones, 0, 8), Span(ones, 8, 2))
                fun () -> Kernels.AddOuter(matrix, ReadOnlySpan(ones, 0, 2), ReadOnlySpan(ones, 8, 16)) ]
              |> List.iteri (fun index call -> Expect.throws call $"call {index}")
          } ]
