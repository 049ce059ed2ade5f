from finnet_widgets.models.formation import Rules, best_response, play

from .clearing import REASON


def stake_in_turn(number):
    return lambda rho, k: play(rho, Rules(k)).turns[number].share_holdings.max()


WRONG = {
    "linking.predict": [(("the same",), "steady"), (("unrelated",), "cancel")],
    "linking.capital_rule": [
        (([11.05, 10.55],), "not to the fraction"),
        (([10.76, 9.76],), "paid for"),
        (([9.02, 9.22],), "only half"),
        (([12.5, 12.1],), "need capital too"),
    ],
    "linking.function": [
        ((lambda rho, k: best_response(rho, Rules(k)).share_fraction,), "never changes"),
        ((stake_in_turn(1),), "first balance sheet"),
        ((stake_in_turn(2),), "overshoot"),
        ((lambda rho, k: 100 * stake_in_turn(-1)(rho, k),), "percentage"),
        ((lambda rho, k: play(rho).final.share_holdings.max(),), "Use k_assets"),
    ],
    "linking.one_year": [
        (([0.95, 0.875],), "owners lose first"),
        (([19, 18],), "Divide"),
        (([0.95, 0.85],), "only c"),
    ],
    "linking.costless_default": [
        (("higher", REASON), "where do defaults"),
        (("lower", REASON), "per euro"),
    ],
    "linking.design": [
        ((Rules(),), "too risky"),
        ((Rules(0.08),), "too little"),
        ((Rules(1 / 14.6, exposure_limit=0),), "too risky"),
    ],
}
RIGHT = {
    "linking.capital_rule": [((10.76, 10.36),)],
    "linking.function": [(stake_in_turn(-1),)],
    "linking.design": [((Rules(0.065, 0.1)),), (Rules(0.064, 0.17),)],
}
