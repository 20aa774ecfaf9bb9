"""The saved fields of a comparison. Those of group g's own network start with "g/"."""

from math import comb

from selgraph._data.group_data import GroupData
from selgraph._gaussian.covariance import Covariance
from selgraph._groups.fit import GroupFit
from selgraph._groups.joint import stack_support
from selgraph._groups.permutation import PermutationDraws
from selgraph._groups.permuter import ALL_PAIRS, DrawsKey, Permuter
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._methods.fit import Fit
from selgraph._storage import network
from selgraph._storage.archive import Fields, require_shape
from selgraph._storage.migrations import migrate_comparison


def write_fields(data: GroupData, permuter: Permuter) -> Fields:
    fit = permuter.fit
    fields = {
        "groups": list(data.by_label),
        "n_paired": data.n_paired,
        "group_notes": network.write_notes(data.pairing_notes),
        "joint_params": fit.joint.params,
        "joint_cov": fit.joint.cov.matrix(),
        "pooled_weights": fit.weights,
        "pooled_nobs": fit.nobs,
        "pooled_refit": fit.refit,
        "refit_covs": fit.refit_covs,
        "permuted": [[key.family, key.seed] for key in permuter.kept],
    }
    for place, draws in enumerate(permuter.kept.values()):
        fields[f"observed_{place}"] = draws.observed
        fields[f"draws_{place}"] = draws.draws
    for g, (own_data, own_fit) in enumerate(zip(data.by_label.values(), fit.fits, strict=True)):
        for name, value in network.write_fields(own_data, own_fit).items():
            fields[f"{g}/{name}"] = value
    return fields


def read_fields(fields: Fields) -> tuple[GroupData, Permuter]:
    fields = migrate_comparison(fields)
    by_label = {}
    fits = []
    for g, label in enumerate(fields["groups"]):
        # This keeps the fields without a prefix too, among them the format's version.
        own_fields = {name.removeprefix(f"{g}/"): value for name, value in fields.items()}
        by_label[label], own_fit = network.read_fields(own_fields)
        fits.append(own_fit)
    data = GroupData(
        by_label=by_label,
        n_paired=fields["n_paired"],
        pairing_notes=network.read_notes(fields["group_notes"]),
        groups=None,
    )
    fit = _read_group_fit(fields, fits)
    return data, Permuter(fit, groups=None, kept=_read_permutations(fields, fit))


def _read_group_fit(fields: Fields, fits: list[Fit]) -> GroupFit:
    support = fits[0].support
    n_groups = len(fits)
    stacked = stack_support(support, n_groups)
    joint = PrecisionEstimate(
        support=stacked,
        params=require_shape(fields, "joint_params", len(stacked)),
        cov=Covariance(require_shape(fields, "joint_cov", len(stacked), len(stacked))),
    )
    return GroupFit(
        fits=fits,
        joint=joint,
        weights=require_shape(fields, "pooled_weights", n_groups),
        nobs=int(fields["pooled_nobs"]),
        refit=require_shape(fields, "pooled_refit", support.n_nodes, support.n_nodes),
        refit_covs=require_shape(fields, "refit_covs", n_groups, n_groups, len(support.edges)),
    )


def _read_permutations(fields: Fields, fit: GroupFit) -> dict[DrawsKey, PermutationDraws]:
    n_pairs_of_groups = comb(len(fit.fits), 2)
    kept = {}
    for place, (family, seed) in enumerate(fields["permuted"]):
        n_tested = comb(fit.support.n_nodes, 2) if family == ALL_PAIRS else len(fit.graph.edges)
        observed = require_shape(fields, f"observed_{place}", n_pairs_of_groups, n_tested)
        kept[DrawsKey(family, seed)] = PermutationDraws(observed, fields[f"draws_{place}"])
    return kept
