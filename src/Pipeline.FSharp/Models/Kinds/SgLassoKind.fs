/// MIDAS-ML: the sparse-group lasso on a Legendre dictionary.
module internal StarTime.SgLassoKind

let mix: Key<float> =
    Key.create "mix" Codec.number 0.5 "the lasso's share of the penalty"
    |> Key.checkedBy (Check.number "from 0 to 1" (fun share -> share >= 0.0 && share <= 1.0))

let degree: Key<int> =
    Key.create "degree" Codec.whole 3 "the degree of the dictionary"
    |> Key.checkedBy (Check.within 0 100)

let private estimator (setup: LagSetup) : Estimator =
    Core.PathSearch.OfMidasMl(setup.Columns.Polynomials, Model.get mix setup.Model, Model.get degree setup.Model)
    |> Tuning.onPath setup (Tuning.coreOptions setup.AutomaticCap setup.Model)

let kind: ModelKind =
    { Linear.kind "sg-lasso" (Key.any mix :: Key.any degree :: Tuning.keys Tuning.lambda) estimator with
        Check = Tuning.check 1
        Traits =
            fun model ->
                { Tuning.traits model with
                    Selects = true
                    IdleSettings = Tuning.idleWeights model } }
