#include "runtime/mcap/spool.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>

namespace kinegraph::mcap {
namespace {

constexpr std::size_t spool_block = 65536;

/// -1 if there is no place for it. /tmp is left alone, since it is often memory.
int nameless_file(int beside) {
  std::vector<std::filesystem::path> folders;
  struct stat facts {};
  if (fstat(beside, &facts) == 0 && S_ISREG(facts.st_mode) && facts.st_nlink > 0) {
    std::error_code ignored;
    folders.push_back(
        std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(beside), ignored)
            .parent_path());
  }
  const char* const chosen = std::getenv("TMPDIR");
  folders.emplace_back(chosen != nullptr ? chosen : "/var/tmp");
  for (const std::filesystem::path& folder : folders) {
    if (const int file = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600); file >= 0) {
      return file;
    }
  }
  return -1;
}

}  // namespace

Spool::~Spool() {
  if (descriptor_ >= 0) {
    close(descriptor_);
  }
}

void Spool::add(std::string_view bytes) {
  if (blocks_.empty() || blocks_.back().size() + bytes.size() > spool_block) {
    spill();
    blocks_.emplace_back().reserve(spool_block);
  }
  blocks_.back() += bytes;
  size_ += bytes.size();
}

void Spool::spill() {
  if (!blocks_.empty() && !file_) {
    descriptor_ = nameless_file(beside_);
    if (descriptor_ >= 0) {
      file_.emplace(descriptor_);
    }
  }
  auto block = blocks_.begin();
  for (; file_ && block != blocks_.end(); ++block) {
    if (const Bytes piece = bytes_of(*block); file_->append({&piece, 1}, 0, false)) {
      break;
    }
  }
  blocks_.erase(blocks_.begin(), block);
}

std::error_code Spool::read(const Sink& sink) const {
  const std::uint64_t length = file_ ? file_->length() : 0;
  std::vector<std::byte> buffer(std::min<std::uint64_t>(length, spool_block));
  std::error_code error;
  for (std::uint64_t at = 0; at < length && !error;) {
    const ssize_t count =
        pread(descriptor_, buffer.data(), std::min<std::uint64_t>(length - at, buffer.size()),
              static_cast<off_t>(at));
    if (count > 0) {
      at += count;
      error = sink(Bytes(buffer).first(count));
    } else if (count == 0 || errno != EINTR) {
      error = {count == 0 ? EIO : errno, std::generic_category()};
    }
  }
  for (const std::string& block : blocks_) {
    error = error ? error : sink(bytes_of(block));
  }
  return error;
}

}  // namespace kinegraph::mcap
