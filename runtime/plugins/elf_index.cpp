#include "runtime/plugins/elf_index.hpp"

#include <elf.h>
#include <kinegraph/abi.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace kinegraph {
namespace {

/// Empty unless all of it is there.
std::string read_range(std::ifstream& file, std::uint64_t offset, std::uint64_t bytes) {
  constexpr std::uint64_t largest = 16U << 20U;
  std::string range(bytes <= largest ? bytes : 0, '\0');
  file.seekg(static_cast<std::streamoff>(offset));
  file.read(range.data(), static_cast<std::streamsize>(range.size()));
  return file ? range : std::string();
}

template <class Struct>
Struct struct_at(const std::string& bytes, std::size_t index) {
  Struct result{};
  if ((index + 1) * sizeof result <= bytes.size()) {
    std::memcpy(&result, bytes.data() + index * sizeof result, sizeof result);
  }
  return result;
}

std::string read_index_section(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  const auto header = struct_at<Elf64_Ehdr>(read_range(file, 0, sizeof(Elf64_Ehdr)), 0);
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_ident[EI_CLASS] != ELFCLASS64) {
    return {};
  }
  const std::string table = read_range(file, header.e_shoff, header.e_shnum * sizeof(Elf64_Shdr));
  const auto names_section = struct_at<Elf64_Shdr>(table, header.e_shstrndx);
  const std::string names = read_range(file, names_section.sh_offset, names_section.sh_size);
  for (std::size_t i = 0; i < header.e_shnum; ++i) {
    const auto section = struct_at<Elf64_Shdr>(table, i);
    if (section.sh_name < names.size() &&
        std::strcmp(names.c_str() + section.sh_name, KG_INDEX_SECTION) == 0) {
      return read_range(file, section.sh_offset, section.sh_size);
    }
  }
  return {};
}

}  // namespace

std::vector<std::string> provided_types(const std::string& path) {
  std::error_code ignored;
  const std::string index =
      std::filesystem::is_regular_file(path, ignored) ? read_index_section(path) : "";
  std::vector<std::string> types;
  for (std::size_t at = 0; at < index.size(); ++at) {
    if (index[at] != '\0') {  // Zeros between the names are alignment.
      at += types.emplace_back(index.c_str() + at).size();
    }
  }
  return types;
}

}  // namespace kinegraph
