#include "core/io/files/gzip_reader.hpp"

#include "core/volume/error.hpp"

#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <utility>

namespace tarn {

GzipReader::GzipReader() : state_(std::make_unique<inflate_state>()) {
    isal_inflate_init(state_.get());
    state_->crc_flag = ISAL_GZIP;
}

GzipReader::GzipReader(GzipReader&&) noexcept = default;
GzipReader& GzipReader::operator=(GzipReader&&) noexcept = default;
GzipReader::~GzipReader() = default;

bool GzipReader::startsMember(std::span<const std::byte> bytes) {
    return bytes.size() >= 2 && bytes[0] == std::byte{0x1f} && bytes[1] == std::byte{0x8b};
}

std::span<const std::byte> GzipReader::refill(const RawFile& file) {
    // ISA-L gets each header in one piece, since it forgets a part of one between calls.
    constexpr std::size_t kLongestHeader = std::size_t{1} << 17U;
    if (const std::size_t left = state_->avail_in; left < kLongestHeader && offset_ < file.size()) {
        const std::size_t count = std::min(2 * kLongestHeader, file.size() - offset_);
        input_.erase(input_.begin(), input_.end() - static_cast<std::ptrdiff_t>(left));
        input_.resize(left + count);
        file.read(std::exchange(offset_, offset_ + count), std::span(input_).subspan(left));
        state_->next_in = reinterpret_cast<std::uint8_t*>(input_.data());
        state_->avail_in = static_cast<std::uint32_t>(input_.size());
    }
    return std::span(input_).last(state_->avail_in);
}

std::size_t GzipReader::read(const RawFile& file, std::span<std::byte> bytes) {
    std::size_t done = 0;
    while (done < bytes.size()) {
        const auto waiting = refill(file);
        if (state_->block_state == ISAL_BLOCK_FINISH) {
            if (!startsMember(waiting)) {
                break;
            }
            isal_inflate_reset(state_.get());
        }
        const auto room = static_cast<std::uint32_t>(std::min<std::size_t>(bytes.size() - done, UINT32_MAX / 2));
        state_->next_out = reinterpret_cast<std::uint8_t*>(&bytes[done]);
        state_->avail_out = room;
        if (isal_inflate(state_.get()) != ISAL_DECOMP_OK) {
            throw Error("its compressed data is damaged");
        }
        if (state_->avail_out == room && state_->avail_in == waiting.size() &&
            state_->block_state != ISAL_BLOCK_FINISH) {
            throw Error("the file is cut short");
        }
        done += room - state_->avail_out;
    }
    return done;
}

} // namespace tarn
