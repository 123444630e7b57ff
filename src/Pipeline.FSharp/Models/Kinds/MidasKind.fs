namespace StarTime

/// The lag polynomial of a restricted MIDAS regression.
[<RequireQualifiedAccess>]
type MidasWeights =
    | ExpAlmon
    | Beta

/// Restricted MIDAS.
module internal MidasKind =
    let weights: Key<MidasWeights> =
        let polynomials = Codec.choice [ "exp-almon", MidasWeights.ExpAlmon; "beta", MidasWeights.Beta ]
        Key.create "weights" polynomials MidasWeights.ExpAlmon "the lag polynomial"

    /// An empty start takes the polynomial's usual one.
    let start: Key<float list> =
        Key.create "start" Tuning.numbers [] "the polynomial's first parameters"
        |> Key.checkedBy (Check.each Check.finite)

    let private check (rules: Rules) (_: Study) (model: Model) : unit =
        let isWhole =
            Model.get weights model <> MidasWeights.Beta
            || List.contains (Model.get start model).Length [ 0; 3 ]

        rules.Require(isWhole, "start", "beta weights start from a sum and two shapes, as in [1, 1, 5]")

    let private estimator (setup: LagSetup) : Estimator =
        let model, columns = setup.Model, setup.Columns
        let weights, start = Model.get weights model, Model.get start model

        let polynomial =
            if weights = MidasWeights.Beta then
                Core.LagPolynomial.Beta
            else
                Core.LagPolynomial.ExpAlmon

        let start = if start.IsEmpty then Core.LagPolynomials.UsualStart polynomial else List.toArray start
        let blocks = columns.Polynomials

        let parameters =
            blocks
            |> Array.sumBy (fun block -> if block.Restricted then min block.Lags start.Length else block.Lags)

        fun _ training ->
            LeastSquares.ifRoom model parameters training (fun () ->
                let fit = Core.RestrictedMidas.Fit((columns.Narrow training.Sample).Loss, blocks, polynomial, start)
                let status = if fit.Converged then Core.FitStatus.Converged else Core.FitStatus.IterationLimit
                columns.Widen(Core.TunedFit.Untuned(fit.Coefficients, status)))

    let kind: ModelKind =
        { Linear.kind "midas" [ Key.any weights; Key.any start ] estimator with
            Check = check }
