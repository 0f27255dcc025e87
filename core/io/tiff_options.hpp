#pragma once

#include <tiffio.h>

#include <memory>

namespace tarn {

using TiffOptions = std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)>;

/// For opening a file whose errors go to `onError` with `context`, and not to standard error.
inline TiffOptions tiffOptions(TIFFErrorHandlerExtR onError, void* context) {
    TiffOptions options(TIFFOpenOptionsAlloc(), &TIFFOpenOptionsFree);
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), onError, context);
    return options;
}

} // namespace tarn
