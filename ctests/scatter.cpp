// Parts from C++, and covol::scatter on three ranks.

#include <covol_mpi.hpp>

#include "check.hpp"

#include <fstream>

static void make_and_pack(const covol::Grid &whole, const std::vector<std::int32_t> &owners) {
    const auto parts = covol::Parts::create(whole, owners, 3);
    CHECK(parts.copy().count() == 3);
    std::vector<char> bytes = parts.part(1).pack();
    CHECK(covol::Grid::unpack(bytes).reals("areaCell") == whole.part(owners, 1, 3).reals("areaCell"));
    bytes.back() ^= 1;
    CHECK(refuses(COVOL_ERROR_FORMAT, "checksum", [&] { covol::Grid::unpack(bytes); }));
    CHECK(refuses(COVOL_ERROR_ARGUMENT, "only a part", [&] { whole.pack(); }));

    std::ofstream file("cxx.part.3");
    for (const auto owner : owners) file << owner << '\n';
    file.close();
    CHECK(whole.read_partition("cxx.part.3") == owners);
}

static void fail_together(const covol::Grid &whole, int rank) {
    CHECK(refuses(COVOL_ERROR_ARGUMENT, "the root has no", [] { covol::scatter({}, MPI_COMM_WORLD, 3); }));
    covol::Options options, moved;
    options.set("threads", 1);
    if (rank == 1) moved = std::move(options);
    CHECK(refuses(COVOL_ERROR_ARGUMENT, rank == 1 ? "after a move" : "rank 1",
                  [&] { covol::scatter(whole, MPI_COMM_WORLD, 3, 0, {}, options); }));
}

int main() {
    int rank = 0;
    MPI_Init(nullptr, nullptr);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const auto whole = covol::Grid::create(covol::Mesh::icosahedron(1, 4));
    auto owners = whole.partition(3);
    if (rank == 0) make_and_pack(whole, owners);

    const covol::Grid mine = covol::scatter(whole, MPI_COMM_WORLD, 3);
    CHECK(mine.pack() == whole.part(owners, rank, 3).pack());
    for (auto &owner : owners) owner = 2 - owner;
    const covol::Grid none;
    const auto turned = covol::scatter(rank == 1 ? whole : none, MPI_COMM_WORLD, 1, 1, {{}, owners});
    CHECK(turned.pack() == whole.part(owners, rank, 1).pack());
    fail_together(whole, rank);
    MPI_Finalize();
}
