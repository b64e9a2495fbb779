"""Each node's figure at one usage, without the product's curve, lives or importances."""

from durance_shared.core.numerics import array
from durance_shared.product.document import Product
from durance_shared.product.tree import Tree
from durance_shared.schemas.system_rollup.evaluate import NodesResult
from durance_shared.schemas.system_rollup.findings import Chances
from durance_system_rollup.analyses.evaluate import method_notices, method_of, worst_error
from durance_system_rollup.analyses.node_figures import node_notices, table_notices
from durance_system_rollup.system.model import Model
from durance_system_rollup.system.system import System, usages_of


def calculate(request: Product) -> NodesResult:
    at = usages_of(request)[0]
    system = System(Model.of(Tree.of(request), at.unit), array([at.value]), 30)
    warnings = method_notices(system)
    hazards = system.node_hazards(at.value, warnings)
    return NodesResult(
        method=method_of(system),
        steps={"integration_error": worst_error(system)},
        warnings=warnings + node_notices(system.tree, hazards) + table_notices(system.model, at.value),
        nodes=[Chances.of(hazard) for hazard in hazards.tolist()],
    )
