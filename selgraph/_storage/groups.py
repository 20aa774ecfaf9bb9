"""The saved fields of a comparison. Those of group g's own network start with "g/"."""

from functools import partial
from math import comb

from selgraph._data.group_data import GroupData
from selgraph._gaussian.covariance import Covariance
from selgraph._groups.fit import GroupFit, stacked_support
from selgraph._groups.permutation import PermutationDraws
from selgraph._groups.permuter import ALL_PAIRS, Permuter
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._storage import archive, network
from selgraph._storage.archive import Fields


def fields_of(data: GroupData, permuter: Permuter) -> Fields:
    fit = permuter.fit
    fields = {
        "groups": list(data.data),
        "n_paired": data.n_paired,
        "group_notes": data.own_notes,
        "joint_params": fit.joint.params,
        "joint_cov": fit.joint.cov.matrix(),
        "pooled_weights": fit.weights,
        "pooled_nobs": fit.nobs,
        "pooled_refit": fit.refit,
        "refit_covs": fit.refit_covs,
        "permuted": list(permuter.kept),
    }
    for k, permuted in enumerate(permuter.kept.values()):
        fields |= {f"observed_{k}": permuted.observed, f"draws_{k}": permuted.draws}
    for g, own in enumerate(zip(data.data.values(), fit.fits, strict=True)):
        fields |= {f"{g}/{name}": value for name, value in network.fields_of(*own).items()}
    return fields


def assemble(fields: Fields) -> tuple[GroupData, Permuter]:
    shaped, labels = partial(archive.require_shape, fields), fields["groups"]
    networks = [
        network.assemble({name.removeprefix(f"{g}/"): value for name, value in fields.items()})
        for g in range(len(labels))
    ]
    prepared, fits = zip(*networks, strict=True)
    support, n_groups = fits[0].estimate.support, len(labels)
    stacked, p = stacked_support(support, n_groups), support.n_nodes
    k = len(stacked)
    fit = GroupFit(
        list(fits),
        PrecisionEstimate(
            stacked, shaped("joint_params", k), Covariance(shaped("joint_cov", k, k))
        ),
        shaped("pooled_weights", n_groups),
        int(fields["pooled_nobs"]),
        shaped("pooled_refit", p, p),
        shaped("refit_covs", n_groups, n_groups, len(support.edges)),
    )
    kept = {}
    for place, (family, seed) in enumerate(fields["permuted"]):
        n_pairs = comb(p, 2) if family == ALL_PAIRS else len(support.edges)
        observed = shaped(f"observed_{place}", comb(n_groups, 2), n_pairs)
        kept[family, seed] = PermutationDraws(observed, fields[f"draws_{place}"])
    by_label = dict(zip(labels, prepared, strict=True))
    return GroupData(by_label, fields["n_paired"], fields["group_notes"]), Permuter(fit, None, kept)
