#pragma once

#include "core/arrays/team.hpp"

#include <cstdlib>
#include <memory>

namespace tarn::cli {

/// This process's rank, if mpirun or srun started it for MPI.
[[nodiscard]] inline std::optional<long> launchedRank() {
    for (const char* const name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}) {
        if (const char* const value = std::getenv(name)) {
            return std::strtol(value, nullptr, 10);
        }
    }
    return std::nullopt;
}

/// Those processes, or else this one alone, in which case MPI is not started.
[[nodiscard]] std::unique_ptr<Team> joinTeam();

} // namespace tarn::cli
