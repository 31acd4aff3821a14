#pragma once

#include <filesystem>

#include "tests/docs/page.hpp"

namespace docs {

/// One line for each relative link, picture or anchor that leads nowhere from the page's `file`.
Lines broken_links(const Page& page, const std::filesystem::path& file);

}  // namespace docs
