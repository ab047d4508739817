#include "plugin/documents/compression.h"

#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>

#include "datatypes/failure.h"
#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "plugin/redland/handles.h"

namespace rasqal_ext::documents {
namespace {

using namespace std::string_view_literals;

/// What one call to a decoder did.
struct Step {
  std::size_t taken;
  std::size_t given;
  bool is_damaged;
  bool has_ended;
};

/// Decodes one member of a file. Parallel compressors and `cat` put several in a row.
class Decoder {
 public:
  Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  virtual Step run(std::string_view input, std::span<char> output) = 0;
};

/// A file says how large a window it needs, and the libraries allocate that uncharged.
std::uint64_t largest_window() {
  const std::uint64_t limit = current_budget().limits().memory_bytes;
  return limit != 0 ? limit : UINT64_MAX;
}

/// zlib, libbz2 and liblzma name these fields alike.
template <class Stream, class Decode>
Step run_stream(Stream& stream, std::string_view input, std::span<char> output, int going_on, int ended,
                Decode decode) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(input.data()));
  stream.avail_in = static_cast<unsigned>(input.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(output.data());
  stream.avail_out = static_cast<unsigned>(output.size());
  const int status = decode(&stream);
  return {input.size() - stream.avail_in, output.size() - stream.avail_out,
          status != going_on && status != ended, status == ended};
}

class Gzip final : public Decoder {
 public:
  Gzip() {
    constexpr int gzip_header = 16;
    if (inflateInit2(&stream_, gzip_header + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() override { inflateEnd(&stream_); }

  Step run(std::string_view input, std::span<char> output) override {
    return run_stream(stream_, input, output, Z_OK, Z_STREAM_END,
                      [](z_stream* stream) { return inflate(stream, Z_NO_FLUSH); });
  }

 private:
  z_stream stream_{};
};

class Bzip2 final : public Decoder {
 public:
  Bzip2() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }

  Step run(std::string_view input, std::span<char> output) override {
    return run_stream(stream_, input, output, BZ_OK, BZ_STREAM_END, BZ2_bzDecompress);
  }

 private:
  bz_stream stream_{};
};

class Xz final : public Decoder {
 public:
  Xz() {
    if (lzma_stream_decoder(&stream_, largest_window(), 0) != LZMA_OK) throw std::bad_alloc();
  }
  ~Xz() override { lzma_end(&stream_); }

  Step run(std::string_view input, std::span<char> output) override {
    return run_stream(stream_, input, output, LZMA_OK, LZMA_STREAM_END, [](lzma_stream* stream) {
      const lzma_ret status = lzma_code(stream, LZMA_RUN);
      if (status == LZMA_MEMLIMIT_ERROR) current_budget().refuse(&Limits::memory_bytes);
      if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
      return status;
    });
  }

 private:
  lzma_stream stream_{};
};

class Zstd final : public Decoder {
 public:
  Zstd() {
    const ZSTD_bounds bounds = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax);
    const auto bits = static_cast<int>(std::bit_width(largest_window())) - 1;
    ZSTD_DCtx_setParameter(stream_.get(), ZSTD_d_windowLogMax,
                           std::clamp(bits, bounds.lowerBound, bounds.upperBound));
  }

  Step run(std::string_view input, std::span<char> output) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(stream_.get(), &to, &from);
    const ZSTD_ErrorCode error = ZSTD_getErrorCode(status);
    if (error == ZSTD_error_frameParameter_windowTooLarge && largest_window() != UINT64_MAX)
      current_budget().refuse(&Limits::memory_bytes);
    if (error == ZSTD_error_memory_allocation) throw std::bad_alloc();
    return {from.pos, to.pos, error != ZSTD_error_no_error, status == 0};
  }

 private:
  redland::Owned<ZSTD_DCtx, ZSTD_freeDCtx> stream_{redland::made(ZSTD_createDCtx())};
};

struct Format {
  std::string_view name;
  std::string_view suffix;
  std::string_view magic;
  std::unique_ptr<Decoder> (*new_decoder)();
};

template <class Kind>
std::unique_ptr<Decoder> new_decoder() {
  return std::make_unique<Kind>();
}

constexpr std::array<Format, 5> formats{{
    {"gzip", ".gz", "\x1f\x8b", new_decoder<Gzip>},
    {"bzip2", ".bz2", "BZh", new_decoder<Bzip2>},
    {"xz", ".xz", "\3757zXZ\0"sv, new_decoder<Xz>},
    {"zstd", ".zst", "\x28\xb5\x2f\xfd", new_decoder<Zstd>},
    {"zstd", ".zstd", "\x50\x2a\x4d\x18", new_decoder<Zstd>},  // pzstd starts with a frame to skip
}};
constexpr std::size_t longest_magic = 6;

class Decompressor {
 public:
  Decompressor(const Format& format, Lookahead source) : format_(format), source_(std::move(source)) {}

  std::size_t read(std::span<char> buffer) {
    for (;;) {
      const std::string_view input = source_.peek();
      if (!decoder_) {
        if (input.empty()) return 0;
        if (source_.skip("\0"sv)) continue;  // padding
        decoder_ = format_.new_decoder();
      }
      const Step step = decoder_->run(input, buffer.first(std::min(buffer.size(), chunk_size)));
      if (step.is_damaged || (input.empty() && step.given == 0 && !step.has_ended))
        throw Failure("the " + std::string(format_.name) + " data is damaged or cut short");
      source_.skip(step.taken);
      if (step.has_ended) decoder_ = nullptr;
      if (step.given != 0) return step.given;
    }
  }

 private:
  const Format& format_;
  Lookahead source_;
  std::unique_ptr<Decoder> decoder_;
};

}  // namespace

ByteSource decompressed(ByteSource raw) {
  Lookahead source(std::move(raw));
  for (const Format& format : formats) {
    if (source.peek(longest_magic).starts_with(format.magic))
      return std::bind_front(&Decompressor::read, std::make_shared<Decompressor>(format, std::move(source)));
  }
  return source;
}

std::string_view without_compression_suffix(std::string_view name) {
  const std::size_t dot = std::min(name.rfind('.'), name.size());
  const bool is_compressed = std::ranges::any_of(formats, [&](const Format& format) {
    return equal_ignoring_ascii_case(name.substr(dot), format.suffix);
  });
  return is_compressed ? name.substr(0, dot) : name;
}

}  // namespace rasqal_ext::documents
