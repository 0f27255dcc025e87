#include "core/io/tiff.hpp"
#include "core/io/tiff_options.hpp"
#include "core/volume/error.hpp"

namespace tarn {

void writeTiff(OutputFile& file, const Volume& volume, const Provenance& /*provenance*/, Progress& progress) {
    const TiffOptions options = tiffOptions([](TIFF*, void*, const char*, const char*, va_list) { return 1; }, nullptr);
    const bool big = volume.bytes().size() > 3'500'000'000;
    const std::unique_ptr<TIFF, decltype(&TIFFCleanup)> tiff(
        TIFFFdOpenExt(file.descriptor(), "", big ? "w8" : "w", options.get()), &TIFFCleanup);
    const auto require = [&](bool succeeded) {
        if (!succeeded) {
            throw FileError(file.path(), writeFailure(errno));
        }
    };
    require(tiff != nullptr);

    const Extent& extent = volume.extent();
    const std::size_t pages = extent[2] * volume.frameCount();
    const std::size_t pageBytes = volume.bytes().size() / pages;
    const char kind = nameOf(volume.type()).front();
    const int integerFormat = kind == 'i' ? SAMPLEFORMAT_INT : SAMPLEFORMAT_UINT;
    const std::string layout = "ImageJ=1.11a\nimages=" + std::to_string(pages) +
                               "\nslices=" + std::to_string(extent[2]) +
                               "\nframes=" + std::to_string(volume.frameCount()) + '\n';
    for (std::size_t page = 0; page < pages; ++page) {
        progress.report(page, pages);
        for (const auto& [tag, value] : std::initializer_list<std::pair<std::uint32_t, int>>{
                 {TIFFTAG_IMAGEWIDTH, extent[0]},
                 {TIFFTAG_IMAGELENGTH, extent[1]},
                 {TIFFTAG_ROWSPERSTRIP, extent[1]},
                 {TIFFTAG_BITSPERSAMPLE, 8 * bytesPerVoxel(volume.type())},
                 {TIFFTAG_SAMPLEFORMAT, kind == 'f' ? SAMPLEFORMAT_IEEEFP : integerFormat},
                 {TIFFTAG_SAMPLESPERPIXEL, 1},
                 {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
                 {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK},
                 {TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE},
                 {TIFFTAG_ZIPQUALITY, 1}}) {
            TIFFSetField(tiff.get(), tag, value);
        }
        if (page == 0 && volume.frameCount() > 1) {
            TIFFSetField(tiff.get(), TIFFTAG_IMAGEDESCRIPTION, layout.c_str());
        }
        const auto pixels = volume.bytes().subspan(page * pageBytes, pageBytes);
        std::vector<std::byte> strip(pixels.begin(), pixels.end()); // libtiff may change what it is given.
        require(TIFFWriteEncodedStrip(tiff.get(), 0, strip.data(), std::ssize(strip)) >= 0 &&
                TIFFWriteDirectory(tiff.get()) != 0);
    }
}

} // namespace tarn
