#include "runtime/mcap/output.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>

#include "runtime/mcap/crc.hpp"

namespace kinegraph::mcap {
namespace {

std::error_code error_of(int number) { return {number, std::generic_category()}; }

/// Like write, but a pipe with no reader gives EPIPE alone, whatever the process does on SIGPIPE.
ssize_t write_without_signal(int descriptor, Bytes bytes) {
  sigset_t pipe_signal;
  sigset_t before;
  sigemptyset(&pipe_signal);
  sigaddset(&pipe_signal, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &pipe_signal, &before);
  const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
  const int cause = errno;
  // A write that the reader's leaving cuts short raises the signal too.
  if (count != static_cast<ssize_t>(bytes.size())) {
    const timespec no_wait{};
    sigtimedwait(&pipe_signal, nullptr, &no_wait);
  }
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  errno = cause;
  return count;
}

}  // namespace

Output::Output(int descriptor) : descriptor_(descriptor) {
  struct stat facts {};
  regular_ = fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode);
  if (regular_) {
    const bool appends = (fcntl(descriptor, F_GETFL) & O_APPEND) != 0;
    base_ = appends ? facts.st_size : std::max<off_t>(lseek(descriptor, 0, SEEK_CUR), 0);
  }
}

std::error_code Output::append(std::span<const Bytes> pieces, std::uint64_t spare, bool sync) {
  std::uint64_t size = 0;
  for (const Bytes piece : pieces) {
    size += piece.size();
  }
  const auto source = [&](const Sink& sink) {
    std::error_code error;
    for (std::size_t i = 0; i < pieces.size() && !error; ++i) {
      error = sink(pieces[i]);
    }
    return error;
  };
  return append(size, source, spare, sync);
}

std::error_code Output::append(std::uint64_t size, const Source& source, std::uint64_t spare,
                               bool sync) {
  if (broken_) {
    return broken_;
  }
  std::error_code error = make_room(size + spare);
  std::uint64_t written = 0;
  std::uint32_t crc = crc_;
  if (!error) {
    error = source([&](Bytes piece) {
      crc = crc_of(piece, crc);
      return write_all(piece, written);
    });
  }
  if (!error && sync && regular_ && fdatasync(descriptor_) != 0 && errno != EINVAL) {
    error = error_of(errno);
  }
  if (error) {
    if (written > 0 && !cut_back()) {
      broken_ = error;
    } else if (written > 0) {
      static_cast<void>(make_room(spare));  // cutting gave the reserve away
    }
    return error;
  }
  crc_ = crc;
  length_ += size;
  return {};
}

void Output::release() {
  if (allocated_ > base_ + length_) {
    cut_back();
  }
}

std::error_code Output::make_room(std::uint64_t count) {
  if (!regular_) {
    return {};
  }
  const std::uint64_t start = base_ + length_;
  rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_FSIZE, &limit);
  if (start + count > limit.rlim_cur) {
    return error_of(EFBIG);
  }
  if (start + count <= allocated_) {
    return {};
  }
  // Whole blocks, so that many small records share one call.
  const auto end = std::min<std::uint64_t>((start + count + 4095) / 4096 * 4096, limit.rlim_cur);
  while (can_allocate_) {
    if (fallocate(descriptor_, FALLOC_FL_KEEP_SIZE, static_cast<off_t>(start),
                  static_cast<off_t>(end - start)) == 0) {
      allocated_ = end;
      return {};
    }
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO) {
      return error_of(errno);
    }
    can_allocate_ = errno == EINTR;
  }
  // This file system cannot hold room for us, so the best we can do is to leave some.
  struct statvfs disk {};
  const std::uint64_t in_last_block = (4096 - start % 4096) % 4096;
  if (fstatvfs(descriptor_, &disk) == 0 && disk.f_blocks > 0 &&
      disk.f_bavail * disk.f_frsize + in_last_block < count) {
    return error_of(ENOSPC);
  }
  return {};
}

std::error_code Output::write_all(Bytes bytes, std::uint64_t& written) const {
  while (!bytes.empty()) {
    const ssize_t count = regular_ ? ::write(descriptor_, bytes.data(), bytes.size())
                                   : write_without_signal(descriptor_, bytes);
    if (count > 0) {
      written += count;
      bytes = bytes.subspan(count);
    } else if (count == 0) {
      return error_of(ENOSPC);
    } else if (errno == EAGAIN) {
      pollfd writable{descriptor_, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      return error_of(errno);
    }
  }
  return {};
}

bool Output::cut_back() {
  const auto end = static_cast<off_t>(base_ + length_);
  allocated_ = 0;
  return regular_ && ftruncate(descriptor_, end) == 0 && lseek(descriptor_, end, SEEK_SET) == end;
}

}  // namespace kinegraph::mcap
