#pragma once

#include "console/call.hpp"
#include "runtime/last_good.hpp"

namespace signgate::runtime {

struct UploadOutcome {
  enum class Kind {
    checked,
    faulty,   // the review lists its errors
    written,  // the plant file is to be reloaded
  };

  Kind kind = Kind::checked;
  Json review;
  std::string summary;  // for the history
};

/// Loads the plant as it would be with the upload, and compares the rows. To apply it, replaces the
/// table's file, and keeps the old one beside that. `in_use` are the running plant's files. Blocks.
Result<UploadOutcome> take_upload(const console::Upload& upload,
                                  const std::filesystem::path& plant_file, const Digests& in_use);

http::Response response_for(const UploadOutcome& outcome);

}  // namespace signgate::runtime
