// Reads a text file line by line, in bounded memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/text/decode.hpp"

namespace kinegraph::csv {

inline constexpr std::size_t longest_row = 1 << 20;  // bytes of UTF-8

/// A file as it was when first seen.
struct FileVersion {
  std::string path;
  std::uint64_t inode = 0;
  std::int64_t size = 0;
  std::int64_t modified_s = 0;
  std::int64_t modified_ns = 0;

  /// Refuses all but a regular file, without opening it: that could block, or reset a device.
  static FileVersion of(const std::string& path);
  [[noreturn]] void fail_changed() const;
  bool operator==(const FileVersion&) const = default;
};

/// Lines end with LF, CRLF or CR. Throws Error if the file is no longer the version given.
class LineReader {
 public:
  explicit LineReader(FileVersion version);

  /// The next line without its end, valid until the next call.
  std::optional<std::string_view> next();
  /// That line's number, from 1.
  std::uint64_t number() const { return number_; }
  /// Whether that line had an end, which a file's last may lack.
  bool ended() const { return ended_; }
  const FileVersion& version() const { return version_; }

 private:
  /// Appends more text. False at the end of the file.
  bool refill();

  FileVersion version_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  text::Decoder decoder_{text::LegacyBytes::keep};
  std::string bytes_;
  std::string text_;
  std::size_t start_ = 0;  // of the next line in text_
  std::uint64_t number_ = 0;
  bool after_cr_ = false;
  bool ended_ = true;
  bool exhausted_ = false;
};

}  // namespace kinegraph::csv
