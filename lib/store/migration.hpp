#pragma once

#include "store/storage.hpp"

namespace signgate::store {

/// Turns the documents of one format into those of a later one, and returns the changes. A document
/// that cannot be read is left as it is, for its owner to report.
Storage::Changes migrate(int from, int to, Storage::Documents& documents);

}  // namespace signgate::store
