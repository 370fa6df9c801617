#include "io/text/compression.hpp"

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include <filesystem>
#include <hypercircle/graph/error.hpp>
#include <istream>
#include <utility>

#include "io/text/tokens.hpp"

namespace hypercircle::detail {
namespace {

using namespace std::string_view_literals;

constexpr unsigned coded_block = 1 << 16;
constexpr std::size_t longest_magic = 10;
constexpr std::uint64_t most_decoder_memory = std::uint64_t{1} << 30;

[[noreturn]] void refuse_damage() {
  throw input_error("the compressed data is damaged or cut short");
}

// The streams of zlib, bzip2 and xz have members of the same names. run() makes one call, and
// returns whether the stream has ended.
template <class Stream, class Run>
bool step_stream(Stream& stream, std::string_view& in, std::string& out, Run run) {
  const std::size_t kept = out.size();
  const auto offered = static_cast<unsigned>(std::min<std::size_t>(in.size(), 1U << 30));
  out.resize(kept + coded_block);
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(in.data()));
  stream.avail_in = offered;
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data() + kept);
  stream.avail_out = coded_block;
  const bool has_ended = run();
  in.remove_prefix(offered - stream.avail_in);
  out.resize(out.size() - stream.avail_out);
  return has_ended;
}

class gzip_codec final : public codec {
 public:
  explicit gzip_codec(bool packs, bool has_gzip_header = true) : packs_(packs) {
    const int window = has_gzip_header ? 15 + 16 : 15;
    const int status = packs ? deflateInit2(&stream_, Z_DEFAULT_COMPRESSION, Z_DEFLATED, window, 8,
                                            Z_DEFAULT_STRATEGY)
                             : inflateInit2(&stream_, window);
    if (status != Z_OK) throw std::bad_alloc();
  }
  ~gzip_codec() override { packs_ ? deflateEnd(&stream_) : inflateEnd(&stream_); }

  bool step(std::string_view& in, std::string& out, bool is_last) override {
    return step_stream(stream_, in, out, [&] {
      const int status = packs_ ? deflate(&stream_, is_last ? Z_FINISH : Z_NO_FLUSH)
                                : inflate(&stream_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) refuse_damage();
      return status == Z_STREAM_END;
    });
  }

 private:
  bool packs_;
  z_stream stream_{};
};

class bzip2_codec final : public codec {
 public:
  explicit bzip2_codec(bool packs) : packs_(packs) {
    if ((packs ? BZ2_bzCompressInit(&stream_, 9, 0, 0) : BZ2_bzDecompressInit(&stream_, 0, 0)) !=
        BZ_OK)
      throw std::bad_alloc();
  }
  ~bzip2_codec() override { packs_ ? BZ2_bzCompressEnd(&stream_) : BZ2_bzDecompressEnd(&stream_); }

  bool step(std::string_view& in, std::string& out, bool is_last) override {
    return step_stream(stream_, in, out, [&] {
      const int status = packs_ ? BZ2_bzCompress(&stream_, is_last ? BZ_FINISH : BZ_RUN)
                                : BZ2_bzDecompress(&stream_);
      if (status < 0) refuse_damage();
      return status == BZ_STREAM_END;
    });
  }

 private:
  bool packs_;
  bz_stream stream_{};
};

class xz_codec final : public codec {
 public:
  explicit xz_codec(bool packs) : packs_(packs) {
    if ((packs ? lzma_easy_encoder(&stream_, 2, LZMA_CHECK_CRC64)
               : lzma_stream_decoder(&stream_, most_decoder_memory, 0)) != LZMA_OK)
      throw std::bad_alloc();
  }
  ~xz_codec() override { lzma_end(&stream_); }

  bool step(std::string_view& in, std::string& out, bool is_last) override {
    return step_stream(stream_, in, out, [&] {
      const lzma_ret status = lzma_code(&stream_, packs_ && is_last ? LZMA_FINISH : LZMA_RUN);
      if (status == LZMA_MEMLIMIT_ERROR)
        throw input_error("decompressing this takes more than the limit of 1 GiB");
      if (status != LZMA_OK && status != LZMA_STREAM_END && status != LZMA_BUF_ERROR)
        refuse_damage();
      return status == LZMA_STREAM_END;
    });
  }

 private:
  bool packs_;
  lzma_stream stream_{};
};

class zstd_codec final : public codec {
 public:
  explicit zstd_codec(bool packs)
      : packer_(packs ? ZSTD_createCCtx() : nullptr, ZSTD_freeCCtx),
        unpacker_(packs ? nullptr : ZSTD_createDCtx(), ZSTD_freeDCtx) {
    if (!packer_ && !unpacker_) throw std::bad_alloc();
    if (packs) ZSTD_CCtx_setParameter(packer_.get(), ZSTD_c_checksumFlag, 1);
  }

  bool step(std::string_view& in, std::string& out, bool is_last) override {
    const std::size_t kept = out.size();
    out.resize(kept + coded_block);
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data() + kept, coded_block, 0};
    const std::size_t left = packer_ ? ZSTD_compressStream2(packer_.get(), &to, &from,
                                                            is_last ? ZSTD_e_end : ZSTD_e_continue)
                                     : ZSTD_decompressStream(unpacker_.get(), &to, &from);
    if (ZSTD_isError(left) != 0) refuse_damage();
    in.remove_prefix(from.pos);
    out.resize(kept + to.pos);
    return left == 0 && (is_last || !packer_);
  }

 private:
  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> packer_;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> unpacker_;
};

std::unique_ptr<codec> decompressor_for(std::string_view head) {
  if (starts_with(head, "\x1f\x8b")) return std::make_unique<gzip_codec>(false);
  if (starts_with(head, "BZh") && head.size() > 4 &&
      (starts_with(head.substr(4), "1AY&SY") || starts_with(head.substr(4), "\x17rE8P")))
    return std::make_unique<bzip2_codec>(false);
  if (starts_with(head, "\3757zXZ\0"sv)) return std::make_unique<xz_codec>(false);
  // The second is a skippable frame, with which the parallel compressor starts.
  if (starts_with(head, "\x28\xb5\x2f\xfd") || starts_with(head, "P*M\x18"))
    return std::make_unique<zstd_codec>(false);
  return nullptr;
}

}  // namespace

std::unique_ptr<codec> compressor_for(const std::string& path) {
  const std::string extension = lower_case(std::filesystem::path(path).extension().string());
  if (extension == ".gz" || extension == ".svgz") return std::make_unique<gzip_codec>(true);
  if (extension == ".bz2") return std::make_unique<bzip2_codec>(true);
  if (extension == ".xz") return std::make_unique<xz_codec>(true);
  if (extension == ".zst") return std::make_unique<zstd_codec>(true);
  return nullptr;
}

std::string unpack_zlib(std::string_view packed) {
  gzip_codec zlib(false, false);
  std::string bytes;
  for (std::size_t kept = 0; !zlib.step(packed, bytes, true); kept = bytes.size()) {
    if (packed.empty() && bytes.size() == kept) refuse_damage();
  }
  return bytes;
}

// Returns whether any byte is unread.
bool byte_source::fill(std::size_t wanted) {
  if (unread_.size() >= wanted) return true;
  raw_.erase(0, raw_.size() - unread_.size());
  const std::size_t kept = raw_.size();
  raw_.resize(kept + coded_block);
  in_.read(raw_.data() + kept, coded_block);
  if (in_.bad()) throw input_error("the file cannot be read");
  raw_.resize(kept + static_cast<std::size_t>(in_.gcount()));
  unread_ = raw_;
  return !unread_.empty();
}

bool byte_source::append_to(std::string& bytes) {
  if (!std::exchange(has_started_, true) && fill(longest_magic))
    is_compressed_ = (codec_ = decompressor_for(unread_)) != nullptr;
  if (!is_compressed_) {
    if (!fill(1)) return false;
    bytes += std::exchange(unread_, {});
    return true;
  }
  for (const std::size_t kept = bytes.size(); bytes.size() == kept;) {
    while (!codec_) {
      if (!fill(longest_magic)) return false;
      const std::size_t zeros = std::min(unread_.find_first_not_of('\0'), unread_.size());
      unread_.remove_prefix(zeros);
      if (zeros == 0 && !(codec_ = decompressor_for(unread_))) refuse_damage();
    }
    fill(1);
    const std::size_t offered = unread_.size();
    if (codec_->step(unread_, bytes, offered == 0)) {
      codec_.reset();
    } else if (unread_.size() == offered && bytes.size() == kept) {
      refuse_damage();
    }
  }
  return true;
}

}  // namespace hypercircle::detail
