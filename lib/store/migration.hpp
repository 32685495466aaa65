#pragma once

#include "store/storage.hpp"

namespace signgate::store {

/// What turns the documents of an earlier format into those of the present one. A document that
/// cannot be read is left as it is, for its owner to report.
Storage::Changes migration_from(int format, const Storage::Documents& documents);

}  // namespace signgate::store
