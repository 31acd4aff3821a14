#pragma once

#include "tests/docs/page.hpp"
#include "tests/support/files.hpp"

namespace docs {

/// Follows a page from top to bottom in one shell, as a reader would, and returns what went wrong.
/// `folder` stands in for the checkout: it gets a copy of graphs/, and build/bin/kinegraph.
Lines run_examples(const Page& page, const kgtest::TempDir& folder);

}  // namespace docs
