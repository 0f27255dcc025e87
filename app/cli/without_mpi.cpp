#include "app/cli/join_team.hpp"
#include "core/volume/error.hpp"

namespace tarn::cli {

std::unique_ptr<Team> joinTeam() {
    if (launchedRank().value_or(0) > 0) {
        throw Error("this tarn-cli was built without MPI, so it cannot share a run among ranks");
    }
    return std::make_unique<Team>();
}

} // namespace tarn::cli
