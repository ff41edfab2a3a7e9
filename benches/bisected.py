"""Write grid.msh from sphere.msh and spacing.msh, by jigsawpy's repeated bisection."""

import importlib
import math

LEVELS = 3


def main() -> None:
    """Mesh in the current folder."""
    jigsawpy = importlib.import_module("jigsawpy")
    job = jigsawpy.jigsaw_jig_t()
    job.geom_file, job.hfun_file = "sphere.msh", "spacing.msh"
    job.jcfg_file, job.mesh_file = "bisected.jig", "grid.msh"
    job.hfun_scal, job.hfun_hmin, job.hfun_hmax = "absolute", 0.0, math.inf
    job.mesh_dims = 2
    job.optm_iter, job.optm_qlim, job.optm_qtol = 32, 0.95, 1e-5
    jigsawpy.cmd.tetris(job, LEVELS, jigsawpy.jigsaw_msh_t())


if __name__ == "__main__":
    main()
