#include "core/io/files/compression.hpp"

#include "core/volume/error.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <istream>
#include <memory>
#include <new>

namespace tarn {
namespace {

constexpr std::size_t kStreamBlock = std::size_t{1} << 20;

void inBlocks(std::initializer_list<std::span<const std::byte>> parts, const ByteSink& sink, Progress& progress) {
    for (const auto part : parts) {
        for (std::size_t done = 0; done < part.size(); done += kStreamBlock) {
            progress.report(done, part.size());
            sink(part.subspan(done, std::min(kStreamBlock, part.size() - done)));
        }
    }
}

} // namespace

void compress(std::initializer_list<std::span<const std::byte>> parts, Compression compression, const ByteSink& sink,
              Progress& progress) {
    if (compression == Compression::None) {
        inBlocks(parts, sink, progress);
        return;
    }
    constexpr int kGzipWrapper = 16;
    constexpr int kMemoryLevel = 8;
    const int windowBits = MAX_WBITS + (compression == Compression::Gzip ? kGzipWrapper : 0);
    z_stream stream{};
    if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, windowBits, kMemoryLevel, Z_DEFAULT_STRATEGY) != Z_OK) {
        throw std::bad_alloc();
    }
    const std::unique_ptr<z_stream, decltype(&deflateEnd)> guard(&stream, &deflateEnd);
    std::vector<std::byte> output(kStreamBlock);
    const auto feed = [&](std::span<const std::byte> input, int flush) {
        stream.next_in = reinterpret_cast<const Bytef*>(input.data());
        stream.avail_in = static_cast<uInt>(input.size());
        do {
            stream.next_out = reinterpret_cast<Bytef*>(output.data());
            stream.avail_out = static_cast<uInt>(output.size());
            deflate(&stream, flush);
            sink(std::span(output).first(output.size() - stream.avail_out));
        } while (stream.avail_out == 0);
    };
    inBlocks(parts, [&](std::span<const std::byte> block) { feed(block, Z_NO_FLUSH); }, progress);
    feed({}, Z_FINISH);
}

void compress(std::initializer_list<std::span<const std::byte>> parts, Compression compression, OutputFile& file,
              Progress& progress) {
    compress(parts, compression, [&](auto bytes) { file.write(bytes); }, progress);
}

void decompress(std::istream& stream, std::span<std::byte> bytes, Progress& progress) {
    constexpr int kEitherWrapper = 32;
    z_stream state{};
    if (inflateInit2(&state, MAX_WBITS + kEitherWrapper) != Z_OK) {
        throw std::bad_alloc();
    }
    const std::unique_ptr<z_stream, decltype(&inflateEnd)> guard(&state, &inflateEnd);
    std::vector<char> input(kStreamBlock);
    int status = Z_OK;
    while (status == Z_OK) {
        progress.report(state.total_out, bytes.size());
        if (state.avail_in == 0) {
            state.next_in = reinterpret_cast<const Bytef*>(input.data());
            state.avail_in = static_cast<uInt>(stream.read(input.data(), std::ssize(input)).gcount());
        }
        state.next_out = reinterpret_cast<Bytef*>(bytes.data()) + state.total_out;
        state.avail_out = static_cast<uInt>(std::min(bytes.size() - state.total_out, 16 * kStreamBlock));
        status = inflate(&state, Z_NO_FLUSH);
    }
    if (status != Z_STREAM_END && status != Z_BUF_ERROR) {
        throw Error("its compressed data is damaged");
    }
    if (state.total_out < bytes.size()) {
        throw Error("the file is cut short");
    }
}

std::uint32_t crc32Of(std::span<const std::byte> bytes, std::uint32_t before) {
    // zlib starts afresh when it is given a null pointer.
    return bytes.empty() ? before
                         : static_cast<std::uint32_t>(
                               crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

} // namespace tarn
