#include "nodes/csv/lines.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstring>
#include <system_error>
#include <utility>

#include "nodes/csv/error.hpp"

namespace kinegraph::csv {
namespace {

constexpr std::size_t chunk_bytes = 1 << 16;

[[noreturn]] void fail_to_read(const std::string& path) {
  throw Error(path, 0, "cannot be read: " + std::generic_category().message(errno));
}

bool matches(const FileVersion& version, const struct stat& status) {
  return version.inode == status.st_ino && version.size == status.st_size &&
         version.modified_s == status.st_mtim.tv_sec &&
         version.modified_ns == status.st_mtim.tv_nsec;
}

void refuse_other_formats(const std::string& path, std::string_view start) {
  if (start.starts_with("PK\x03\x04") || start.starts_with("\xD0\xCF\x11\xE0")) {
    throw Error(path, 0, "this is a workbook or an archive, not text; save the sheet as CSV");
  }
  if (start.starts_with("\x1F\x8B")) {
    throw Error(path, 0, "this file is compressed; unpack it with gunzip");
  }
}

}  // namespace

FileVersion FileVersion::of(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) {
    fail_to_read(path);
  }
  if (S_ISDIR(status.st_mode)) {
    throw Error(path, 0, "this is a folder, not a file");
  }
  if (!S_ISREG(status.st_mode)) {
    throw Error(path, 0,
                "this is a pipe, socket or device, which cannot be checked before the run; save "
                "its data to a file");
  }
  return {path, status.st_ino, status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
}

void FileVersion::fail_changed() const {
  throw Error(path, 0, "the file changed while in use; if it is still being written, read a copy");
}

LineReader::LineReader(FileVersion version)
    : version_(std::move(version)), file_(nullptr, &std::fclose), bytes_(chunk_bytes, '\0') {
  if (FileVersion::of(version_.path) != version_) {
    version_.fail_changed();
  }
  file_.reset(std::fopen(version_.path.c_str(), "rbe"));
  if (!file_) {
    fail_to_read(version_.path);
  }
  text_.reserve(2 * chunk_bytes);
}

std::optional<std::string_view> LineReader::next() {
  if (after_cr_ && (start_ < text_.size() || refill()) && text_[start_] == '\n') {
    ++start_;
  }
  std::size_t length = 0;
  do {
    // The decoder lets no zero byte through, so this stops at a line end or at the text's.
    length += std::strcspn(text_.c_str() + start_ + length, "\r\n");
    if (length > longest_row) {
      throw Error(version_.path, number_ + 1,
                  fmt::format("the line is longer than the limit of {} MiB", longest_row >> 20));
    }
    ended_ = start_ + length < text_.size();
  } while (!ended_ && refill());

  after_cr_ = ended_ && text_[start_ + length] == '\r';
  if (!ended_ && length == 0) {
    return std::nullopt;
  }
  const std::string_view line(text_.data() + start_, length);
  start_ += length + (ended_ ? 1 : 0);
  ++number_;
  return line;
}

bool LineReader::refill() {
  text_.erase(0, std::exchange(start_, 0));
  const std::size_t before = text_.size();
  while (text_.size() == before) {
    if (!decoder_.error().empty()) {
      throw Error(version_.path, number_ + 1, decoder_.error());
    }
    if (exhausted_) {
      return false;
    }
    const std::size_t count = std::fread(bytes_.data(), 1, bytes_.size(), file_.get());
    struct stat status {};
    if (std::ferror(file_.get()) != 0 || fstat(fileno(file_.get()), &status) != 0) {
      fail_to_read(version_.path);
    }
    if (!matches(version_, status)) {
      version_.fail_changed();
    }
    const std::string_view chunk(bytes_.data(), count);
    if (number_ == 0 && before == 0) {
      refuse_other_formats(version_.path, chunk);
    }
    exhausted_ = count < bytes_.size();
    decoder_.feed(chunk, exhausted_, text_);
  }
  return true;
}

}  // namespace kinegraph::csv
