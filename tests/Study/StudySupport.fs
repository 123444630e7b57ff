[<AutoOpen>]
module internal StarTime.Tests.StudySupport

open StarTime

/// A study of four lines, to which a test adds what it is about.
let smallStudy = "[[source]]\npath = \"data.csv\"\n[target]\nseries = \"y\"\n"

let readStudyWith (overrides: string list) (text: string) =
    use scratch = new Scratch()
    StudyFile.read overrides (scratch.Write("study.toml", text))

let readStudy = readStudyWith []

/// The study without the record of where it was written.
let content (study: Study) = { study with WrittenAt = (StudyFile.blank "").WrittenAt }

/// Every key that a study with data can have, none at its default.
let fullStudy =
    """
format = 1
name = "all \"keys\""
horizon = [1, 4]
standardize = "columns"
week_ends = "friday"
gaps = "fill"
exclude = [[2020-01-01, 2020-12-31]]
seed = 7

[[source]]
path = "données.csv"
vintage = 2016-06-29
name = "a"
sheet = "Data"
date_column = "when"
date_format = "dmy"
decimal = ","
delimiter = "\t"
encoding = "windows-1252"
frequency = "monthly"

[[source]]
url = "https://example.org/b.csv"
sha256 = "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"

[[source]]
fred = "GDPC1"
all_vintages = true

[target]
series = ["y", "z"]
lags = 20
tree = [[1, 4, 15], [3]]
transform = 5
scale = 400
delay = 30
gaps = "drop"
weight = 0
level_weights = [1, 0.5]
mean_over_horizon = true
report_as = "annualized"

[[predictor]]
series = ["u", "v", "w"]
lags = 12
tree = [3, 4]

[[predictor]]
columns = "x_lag*"
tree = []

[[predictor]]
target_mean = "market"

[backtest]
window = [66, 105]
expanding = true
from = 2000-01-01
to = 2019-12-31
actual = "first"

[[model]]
name = "post"
kind = "startime"
post = false
solver = "admm"
admm_estimate = "sparse"
refine = true
skip = false
criterion = "cv"
cap = 0.3
lambda1 = [0.1, 1e-7]
lambda2 = 0.25
grid_size = 5
folds = 3
one_standard_error = true
intercept = true
pooled = true
predictors = ["market"]

[[model]]
kind = "lasso"
lambda = 0.1
post = true
average = true

[[model]]
kind = "ridge"
criterion = "aic"

[[model]]
kind = "ols"

[[model]]
kind = "ar"
order = 2

[[model]]
kind = "har"
periods = [1, 5, 10]

[[model]]
kind = "random-walk"

[[model]]
kind = "midas"
weights = "beta"
start = [1, 2, 3]

[[model]]
kind = "sg-lasso"
mix = 0.25
degree = 2

[[model]]
kind = "combination"
members = ["post", "har"]
weights = "past-errors"

[evaluation]
losses = ["absolute", "qlike"]
reference = "har"
dm_variance = "bartlett"
mcs = { statistic = "range", resamples = 99, level = 0.1, block_length = 3 }
periods = { "great recession" = [2008-01-01, 2009-06-30] }
interval = 0.9
grouping = [1, 5, 20]
"""

let fullSimulation =
    """
[simulation]
design = ["ar-1", { name = "mine", coefficients = [0.5, 0.1], tree = [2], covariates = [[1, 1, 0]],
  covariate_tree = [3], noise = "normal" }]
n = 50
replications = 10
seed = 3
burn_in = 20
fresh_observations = 3
noise = "heavy-tailed"
lag_growth = 0.5

[[model]]
kind = "startime"
criterion = "oracle"
"""
