#include "runtime/table_upload.hpp"

#include <unistd.h>

#include <cstring>

#include "access/secrets.hpp"
#include "check/understood_rows.hpp"
#include "config/loader.hpp"

namespace signgate::runtime {

namespace {

namespace fs = std::filesystem;
using Rows = std::vector<check::UnderstoodRow>;

/// All that is needed of a loaded plant, which is large.
struct Loaded {
  Rows rows;
  std::size_t rows_of_table = 0;
  Words errors;
  Words warnings;
  fs::path table_file;
  config::PlantFiles files;
};

Loaded load_rows(const fs::path& plant_file, config::PlantFiles files, const std::string& table) {
  LoadedPlant loaded = LoadedPlant::load(plant_file, std::move(files));
  Loaded kept{.errors = loaded.diagnostics.errors(), .files = std::move(loaded.files)};
  const auto index = index_named(loaded.plant.alarms, table);
  if (!kept.errors.empty() || !index) return kept;
  kept.rows = check::understood_rows(loaded.plant);
  kept.rows_of_table = loaded.plant.alarms[*index].rows.size();
  kept.warnings = loaded.diagnostics.warnings();
  if (loaded.plant.alarms[*index].takes_uploads) kept.table_file = loaded.plant.alarms[*index].file;
  return kept;
}

Json json_of(const check::UnderstoodRow& row) {
  return {{"id", row.id},     {"text", row.text},     {"priority", row.priority},
          {"zone", row.zone}, {"source", row.source}, {"bit", row.bit},
          {"code", row.code}, {"other", row.other}};
}

Json changes_between(const Rows& before, const Rows& after) {
  Json changes;
  for (const char* kind : {"added", "changed", "removed"})
    changes[kind] = {{"count", 0}, {"rows", Json::array()}};
  const auto note = [&](const char* kind, Json row) {
    constexpr std::size_t most_listed = 500;
    Json& list = changes[kind];
    list["count"] = list["count"].get<int>() + 1;
    if (list["rows"].size() < most_listed) list["rows"].push_back(std::move(row));
  };
  std::map<std::string_view, const check::UnderstoodRow*> unmatched;
  for (const check::UnderstoodRow& row : before) unmatched[row.id] = &row;
  for (const check::UnderstoodRow& row : after) {
    const auto old = unmatched.extract(row.id);
    if (!old) {
      note("added", json_of(row));
    } else if (*old.mapped() != row) {
      note("changed", {{"before", json_of(*old.mapped())}, {"after", json_of(row)}});
    }
  }
  for (const check::UnderstoodRow& row : before) {
    if (unmatched.contains(row.id)) note("removed", json_of(row));
  }
  return changes;
}

Json review_of(const Loaded& before, const Loaded& after) {
  Json review =
      after.errors.empty() ? changes_between(before.rows, after.rows) : changes_between({}, {});
  Words warnings = after.warnings;
  std::erase_if(warnings, [&](const std::string& it) { return contains(before.warnings, it); });
  review.update({{"errors", after.errors}, {"warnings", warnings}, {"rows", after.rows_of_table}});
  return review;
}

fs::path previous_of(const fs::path& file) { return file.string() + ".previous"; }

/// The new file is on the disk before anything is replaced, so a full disk loses nothing.
Result<> write_table(const fs::path& file, ByteView content, ByteView before) {
  std::error_code error;
  const fs::perms permissions = fs::status(file, error).permissions() & fs::perms::all;
  const FileRights rights{static_cast<mode_t>(permissions | fs::perms::owner_read)};
  const fs::path draft = file.string() + ".upload";
  Result<> written = replace_file(draft, content, rights).and_then([&] {
    return replace_file(previous_of(file), before, rights);
  });
  if (written) fs::rename(draft, file, error);
  if (written && error)
    written = fail(ErrorCode::io_error, "cannot replace {}: {}", file.string(), error.message());
  if (!written) fs::remove(draft, error);
  return written;
}

Result<Bytes> content_for(const console::Upload& upload, const fs::path& file) {
  if (upload.content) return *upload.content;
  std::error_code ignored;
  if (!fs::exists(previous_of(file), ignored))
    return fail(ErrorCode::bad_topic, "table {} has no earlier version", quote(upload.table));
  return config::PlantFiles().read(previous_of(file), tables::largest_file);
}

}  // namespace

Result<UploadOutcome> take_upload(const console::Upload& upload, const fs::path& plant_file,
                                  const Digests& in_use) {
  // Applying it reloads, which must bring in nothing that the engineer has not seen.
  if (const Words changed = changed_files(in_use); !changed.empty())
    return fail(ErrorCode::expired, "{} has changed since it was loaded; reload the gateway first",
                changed.front());
  const Loaded before = load_rows(plant_file, {}, upload.table);
  const fs::path& file = before.table_file;
  if (file.empty())
    return fail(ErrorCode::expired, "the plant file cannot be loaded as it is{}{}",
                before.errors.empty() ? "" : ": ",
                before.errors.empty() ? "" : before.errors.front());
  if (::access(file.parent_path().c_str(), W_OK) != 0)
    return fail(ErrorCode::io_error,
                "the gateway cannot write in {}: {}. As a service, it can in {}",
                file.parent_path().string(), std::strerror(errno), config::service_tables_dir);
  const auto content = content_for(upload, file);
  if (!content) return fail(content.error());
  config::PlantFiles::Contents contents = before.files.contents();
  const Bytes present = std::exchange(contents[file], *content);
  const std::string version = access::digest_of({present, *content}).substr(0, 16);
  if (!upload.version.empty() && upload.version != version)
    return fail(ErrorCode::expired,
                "the table or the file has changed since the check; check it again");

  const Loaded after = load_rows(plant_file, config::PlantFiles(std::move(contents)), upload.table);
  UploadOutcome outcome{.review = review_of(before, after)};
  outcome.review["version"] = version;
  if (upload.step == console::Upload::Step::check) return outcome;
  if (!after.errors.empty()) outcome.kind = UploadOutcome::Kind::faulty;
  // The same file again must not take the place of the earlier one.
  if (!after.errors.empty() || *content == present) return outcome;
  if (const Result<> written = write_table(file, *content, present); !written)
    return fail(written.error());
  outcome.kind = UploadOutcome::Kind::written;
  const auto count = [&](const char* kind) { return outcome.review[kind]["count"].get<int>(); };
  outcome.summary = fmt::format("{}: {} rows added, {} changed, {} removed",
                                upload.content ? "uploaded" : "went back", count("added"),
                                count("changed"), count("removed"));
  return outcome;
}

http::Response response_for(const UploadOutcome& outcome) {
  if (outcome.kind != UploadOutcome::Kind::faulty) return http::json_response(outcome.review);
  Json refusal = outcome.review;
  refusal["error"] = to_json(
      error_of(ErrorCode::bad_payload, "nothing is changed, as {}", text_of(refusal["errors"][0])));
  return http::json_response(refusal, 422);
}

}  // namespace signgate::runtime
