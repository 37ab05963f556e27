from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import trajmix

pytestmark = pytest.mark.filterwarnings("ignore::trajmix.TrajMixWarning")
PBC = pd.read_csv(Path(__file__).parents[3] / "examples/data/pbcseq.csv")
BILIRUBIN = "log(bili) ~ years + (1 | id)"

# From survreg, of R's survival 3.5-3: the log-likelihood, Weibull's scale and shape, and the log ratios of age and sex.
DEATH = (-495.0814921, 62.53942974, 1.107490604, 0.04159016729, -0.5025737724)
TRANSPLANT = (-137.8727747, 1.407715207, 1.487350863, -0.09943449221, -0.3522279623)


def joint(event="Surv(followup, ending) ~ age + sex", data=PBC, classes=1, **options):
    return trajmix.fit([BILIRUBIN, event], data, classes, **{"no_event": "censored", **options})


@pytest.fixture(scope="module")
def two():
    return joint(classes=2, common="age + sex", equal="hazard-shape", starts=4)


def test_one_class_is_a_mixed_model_beside_weibull_regressions():
    fit, alone = joint(), trajmix.fit(BILIRUBIN, PBC)
    assert fit.log_likelihood - alone.log_likelihood == pytest.approx(DEATH[0] + TRANSPLANT[0])
    assert fit.fitted()["fitted"].to_numpy() == pytest.approx(alone.fitted()["fitted"].to_numpy(), abs=1e-4)
    assert fit.ranef().to_numpy() == pytest.approx(alone.ranef().to_numpy(), abs=1e-4)
    ratios = fit.hazard_ratios(0.9)
    assert list(np.log(ratios["ratio"])) == pytest.approx([*DEATH[3:], *TRANSPLANT[3:]], rel=1e-3)
    assert list(ratios.loc["death", "sex", 1]) == pytest.approx([0.6049716, 0.4206871, 0.8699830], rel=1e-3)
    # The Aalen-Johansen estimates at the last time, from survfit.
    assert list(fit.event_curves().groupby(["curve", "cause"], dropna=False, sort=False)["observed"].last()) == pytest.approx(
        [0.2926166383, 0.603969703, 0.1034136587]
    )


@pytest.mark.parametrize("status", ["ending == 'death'", "died", "dead"])
def test_a_risk_is_the_weibull_chance_after_the_landmark(status):
    fit = joint(f"Surv(followup, {status}) ~ age + sex", PBC.assign(dead=PBC["died"] == 1), no_event=None)
    visits = {"id": [9, 9, 4], "years": [0, 3, 0], "bili": [1, 2, 3], "age": [50, 50, 60], "sex": [1, 1, 0]}
    risks = fit.risk(visits, landmark=2, horizon=np.array([3, 5]))
    assert risks[["subject", "horizon", "measurements"]].to_numpy().tolist() == [[9, 3, 1], [9, 5, 1], [4, 3, 1], [4, 5, 1]]
    _, scale, shape, age, sex = DEATH
    ratio = np.exp(np.repeat([50 * age + sex, 60 * age], 2))
    hazard = (((2 + risks["horizon"]) / scale) ** shape - (2 / scale) ** shape) * ratio
    assert list(risks["risk"]) == pytest.approx(list(1 - np.exp(-hazard)), rel=1e-3)
    narrow = fit.risk({**visits, "months": [0, 12, 0]}, landmark=2, horizon=[3, 5], event_clock="months / 12", level=0.5)
    assert list(narrow["measurements"]) == [2, 2, 1, 1]
    assert (risks["risk_lower"] < narrow["risk_lower"]).all()


def test_a_risk_uses_nothing_after_the_landmark(two, tmp_path):
    with pytest.warns(trajmix.TrajMixWarning, match="the event came by then"):
        risks = two.risk(landmark=2, horizon=3)
    two.reorder("end").save(tmp_path / "model.json")
    early = PBC.query("years <= 2 and id in @risks.subject").drop(columns=["followup", "ending"])
    assert list(trajmix.load(tmp_path / "model.json").risk(early, landmark=2, horizon=3)["risk"]) == pytest.approx(list(risks["risk"]))


def test_probabilities_without_the_event_are_those_of_data_that_lack_it(two):
    subjects = two.classify()
    assert list(subjects["p1_without_event"]) == pytest.approx(list(two.classify(PBC.drop(columns=["followup", "ending"]))["p1"]))
    assert subjects["p1"].mean() == pytest.approx(two.weights[1], abs=1e-4)
    assert list(two.ranef().columns) == ["(Intercept)"]


def test_plots_draw_the_curves_over_the_observed_ones(two):
    curves = two.event_curves()
    death, transplant = two.plot("incidence").axes
    assert (death.get_xlabel(), transplant.get_ylabel()) == ("followup", "cumulative incidence of transplant")
    assert list(death.lines[2].get_ydata()) == list(curves.query("cause == 'death' and `class` == 2")["chance"])
    (survival,) = two.plot("survival").axes
    np.testing.assert_array_equal(survival.lines[1].get_ydata(), curves.query("curve == 'survival' and `class` == 1")["observed"])


@pytest.mark.parametrize("knots, inner", [(2, []), (4.0, [4]), ([4], [4]), ("4.0", [4]), (np.array([2, 4.5]), [2, 4.5])])
def test_only_an_int_counts_knots(knots, inner):
    assert joint(hazard="piecewise", hazard_knots=knots).model["event"]["causes"][0]["knots"][1:-1] == inner


def test_a_grid_a_test_and_a_bootstrap_take_an_event():
    formulas = [BILIRUBIN, "Surv(followup, died) ~ 1"]
    choice = trajmix.select(formulas, PBC, [1, 2], hazard=["weibull", "piecewise"], hazard_knots=3, starts=4)
    weibull = [one for one in choice.models if one.model["event"]["hazard"] == "weibull"]
    assert (len(choice.models), len(weibull)) == (4, 2)
    test = trajmix.class_test(formulas, PBC, replicates=2, starts=4)
    assert test.statistic == pytest.approx(2 * (weibull[1].log_likelihood - weibull[0].log_likelihood))
    assert weibull[0].bootstrap(10).estimates.mean().to_numpy() == pytest.approx(weibull[0].coef().to_numpy(), rel=0.2)


def test_drawn_rows_keep_their_subjects_and_visits():
    data = PBC.assign(id="p" + PBC["id"].astype(str), ending=PBC["ending"].astype("category"), notes=[[day] for day in PBC["day"]])
    fit = joint(data=data.sample(frac=1, random_state=1))
    drawn = fit.simulate(1)
    real = data.groupby("id").first().loc[drawn["id"]].reset_index()
    assert len(drawn) != len(data) and (drawn["years"] > real["followup"]).any()
    assert (drawn["years"] <= drawn["followup"]).all()
    assert drawn[["drug", "age"]].equals(real[["drug", "age"]])
    assert list(drawn["day"] / 365.25) == pytest.approx(list(drawn["years"]))
    assert list(drawn["notes"].str[0]) == list(drawn["day"])
    assert drawn.dtypes.drop("true_class").equals(data.dtypes)
    refit = trajmix.fit(None, drawn, start_from=fit)
    assert ((refit.coef() - fit.coef()) / refit.parameters["se"]).filter(regex="fixed|event|shape").abs().max() < 4


def test_drawn_visits_with_dates_are_timed_from_each_subjects_first():
    data = PBC.assign(seen=pd.Timestamp("1980-01-01") + pd.to_timedelta(30 * PBC["id"] + PBC["day"], "D"))
    drawn = trajmix.fit(["log(bili) ~ seen + (1 | id)", "Surv(followup, died) ~ 1"], data, time="seen", time_unit="years").simulate(1)
    assert list(drawn["seen"]) == pytest.approx(list(drawn["years"]))


def test_a_model_without_an_event_says_so():
    fit = trajmix.fit(BILIRUBIN, PBC)
    for call in (fit.hazard_ratios, fit.event_curves, lambda: fit.risk(landmark=1, horizon=1), lambda: fit.plot("survival")):
        with pytest.raises(trajmix.InputError, match="no event"):
            call()
