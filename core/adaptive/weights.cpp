#include "core/adaptive/network.hpp"

// The assembler reads the file, which takes no time. As an array in the source it would take many seconds.
asm(".pushsection .rodata\n"
    "kTarnWeightsBegin: .incbin \"" TARN_ADAPTIVE_WEIGHTS "\"\n"
    "kTarnWeightsEnd: .balign 8\n"
    "kTarnWeightsSize: .quad kTarnWeightsEnd - kTarnWeightsBegin\n"
    ".popsection");

extern "C" {
[[gnu::visibility("hidden")]] extern const std::byte kTarnWeightsBegin[]; // NOLINT(modernize-avoid-c-arrays)
[[gnu::visibility("hidden")]] extern const std::uint64_t kTarnWeightsSize;
}

namespace tarn::adaptive {

const Network& Network::builtIn() {
    static const Network network({kTarnWeightsBegin, kTarnWeightsSize});
    return network;
}

} // namespace tarn::adaptive
