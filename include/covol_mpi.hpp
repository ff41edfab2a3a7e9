// covol_scatter for C++17. Licence: MIT OR Apache-2.0.

#ifndef COVOL_MPI_HPP
#define COVOL_MPI_HPP

#include <covol.hpp>
#include <covol_mpi.h>

namespace covol {

/// How the root shares out the cells: by the weight or the rank of each, or with neither, evenly.
struct Sharing {
    std::vector<std::int32_t> weights, owners;
};

/// Every rank of `comm` calls this, and gets its part or throws the same error as the others.
/// `whole` and `sharing` are read on the root alone, so the other ranks may pass `{}`.
inline Grid scatter(const Grid &whole, MPI_Comm comm, std::int32_t halo, std::int32_t root = 0,
                    const Sharing &sharing = {}, const Options &options = {}) {
    const Ints weights = sharing.weights, owners = sharing.owners;
    const std::int64_t count = weights.size() > 0 ? weights.size() : owners.size();
    const covol_options *settings = nullptr;
    std::exception_ptr misuse;
    try {
        settings = options.get_optional();
    } catch (const Error &) {
        // This rank must still take part, and a halo that is refused makes all the others fail too.
        misuse = std::current_exception();
    }
    Grid mine;
    detail::call([&] {
        covol_grid *handle = nullptr;
        const std::int32_t status = covol_scatter(whole.get(), count, weights.data(), owners.data(), misuse ? -1 : halo,
                                                  root, comm, settings, &handle);
        mine = Grid::adopt(handle);
        if (misuse) std::rethrow_exception(misuse);
        return status;
    });
    return mine;
}

} // namespace covol

#endif
