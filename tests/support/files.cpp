#include "tests/support/files.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace kgtest {

std::string source_path(std::string_view relative) {
  return std::string(KINEGRAPH_SOURCE_DIR "/").append(relative);
}

std::string build_path(std::string_view relative) {
  return std::string(KINEGRAPH_BINARY_DIR "/").append(relative);
}

bool has_data() {
  const char* folder = std::getenv("KINEGRAPH_TEST_DATA");
  return folder != nullptr && *folder != '\0';
}

std::string data_path(std::string_view relative) {
  const char* folder = std::getenv("KINEGRAPH_TEST_DATA");
  if (folder == nullptr) {
    throw std::logic_error("KINEGRAPH_TEST_DATA is not set");
  }
  return std::filesystem::absolute(folder) / relative;
}

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw std::runtime_error("cannot read " + path);
  }
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

TempDir::TempDir() : path_(std::filesystem::temp_directory_path() / "kinegraph-test-XXXXXX") {
  if (mkdtemp(path_.data()) == nullptr) {
    throw std::runtime_error("cannot make " + path_);
  }
}

TempDir::~TempDir() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TempDir::path(std::string_view name) const {
  return std::filesystem::path(path_) / name;
}

std::string TempDir::write(std::string_view name, std::string_view bytes) const {
  const std::filesystem::path file = path(name);
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

}  // namespace kgtest
