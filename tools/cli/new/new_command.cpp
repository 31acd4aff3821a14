#include "tools/cli/new/new_command.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>

#include "runtime/plugins/elf_index.hpp"
#include "runtime/plugins/registry.hpp"
#include "runtime/run/run.hpp"
#include "tools/cli/shared/terminal.hpp"

namespace kinegraph::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_name = 64;

int refuse(const std::string& cause, const std::string& hint = {}) {
  Diagnostics errors;
  errors.error({}, cause, hint);
  print_error(errors.text());
  return static_cast<int>(ExitStatus::bad_input);
}

std::string naming_hint(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c == '-' || c == ' ' || c == '.'; }, '_');
  return fmt::format("use up to {} letters, digits and _, and start with a letter{}", longest_name,
                     is_name(name) && name[0] != '_' && name.size() <= longest_name
                         ? ", as in " + quote(name)
                         : "");
}

/// Whether its file or its types would be mistaken for those of a plugin that is installed.
bool is_taken(const std::string& name, const fs::path& plugins) {
  std::error_code error;
  for (const fs::path& file : fs::directory_iterator(plugins, error)) {
    const std::vector<std::string> types = provided_types(file);
    if (file.filename() == name + ".so" ||
        std::any_of(types.begin(), types.end(),
                    [&](const std::string& type) { return type.starts_with(name + '.'); })) {
      return true;
    }
  }
  return name == "kinegraph";
}

/// For between double quotes, in CMake or a shell.
std::string escaped(std::string_view text, std::string_view special) {
  std::string result;
  for (const char c : text) {
    result += special.find(c) != std::string_view::npos ? std::string{'\\', c} : std::string{c};
  }
  return result;
}

std::string shell_word(const std::string& text) {
  const bool plain = std::all_of(text.begin(), text.end(), [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '/' || c == '.';
  });
  return plain ? text : '"' + escaped(text, "\\\"$`") + '"';
}

std::string filled(std::string text, const std::map<std::string, std::string>& values) {
  for (const auto& [mark, value] : values) {
    for (std::size_t at = 0; (at = text.find(mark, at)) != std::string::npos; at += value.size()) {
      text.replace(at, mark.size(), value);
    }
  }
  return text;
}

/// Returns the cause of a failure, or nothing. Each file of the template ends in ".in".
std::string write_project(const fs::path& folder, const fs::path& prefix) {
  const std::map<std::string, std::string> values{{"@NAME@", folder.filename()},
                                                  {"@PREFIX@", escaped(prefix.string(), "\\\"$")}};
  const fs::path from = prefix / "share/kinegraph/template";
  std::error_code error;
  for (const fs::path& file : fs::directory_iterator(from, error)) {
    std::string text;
    if (const std::string cause = read_whole_file(file, text); !cause.empty()) {
      return fmt::format("cannot read {}: {}", quote(file.string()), cause);
    }
    const fs::path to = folder / (file.stem() == "gitignore" ? ".gitignore" : file.stem());
    std::ofstream out(to);
    if (!(out << filled(text, values) << std::flush)) {
      return fmt::format("cannot write {}: {}", quote(to.string()),
                         std::generic_category().message(errno));
    }
  }
  return error ? fmt::format("cannot read {}: {}", quote(from.string()), error.message()) : "";
}

}  // namespace

int new_command(const std::string& path) {
  const fs::path folder = path.substr(0, path.find_last_not_of('/') + 1);
  const std::string name = folder.filename();
  if (!is_name(name) || name[0] == '_' || name.size() > longest_name) {
    return refuse("a plugin cannot be named " + quote(name), naming_hint(name));
  }
  const fs::path plugins = default_plugin_path().front();
  if (is_taken(name, plugins)) {
    return refuse(
        fmt::format("the name {} is taken by kinegraph or one of its plugins", quote(name)),
        "choose another, such as " + quote("my_" + name));
  }
  if (mkdir(folder.c_str(), 0777) != 0) {
    const int error = errno;
    return refuse(fmt::format(
        "cannot make {}: {}", quote(folder.string()),
        error == EEXIST ? "it exists already" : std::generic_category().message(error)));
  }
  const fs::path prefix = plugins.parent_path().parent_path();
  if (const std::string cause = write_project(folder, prefix); !cause.empty()) {
    std::error_code ignored;
    fs::remove_all(folder, ignored);
    return refuse(cause);
  }
  print(
      fmt::format("Made a plugin project with the node type {}.spring. To build and test it:\n"
                  "  cd {}\n"
                  "  cmake -S . -B build && cmake --build build && ctest --test-dir build\n",
                  name, printable(shell_word(folder))));
  return static_cast<int>(ExitStatus::fine);
}

}  // namespace kinegraph::cli
