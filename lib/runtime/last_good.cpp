#include "runtime/last_good.hpp"

#include <boost/crc.hpp>

#include "check/plant_file.hpp"
#include "config/loader.hpp"
#include "config/yaml_reader.hpp"

namespace signgate::runtime {
namespace {

namespace fs = std::filesystem;

constexpr int copy_format = 1;
constexpr std::size_t largest_copy = 256 << 20;

/// After the plant file's path, as its id may be what is wrong with it.
std::string name_of_copy(const fs::path& file) {
  const std::string path = normal_path(file);
  boost::crc_32_type crc;
  crc.process_bytes(path.data(), path.size());
  return fmt::format("last-good-{:08x}.cbor", crc.checksum());
}

Bytes packed(const config::PlantFiles& files) {
  Json copy{{"format", copy_format}};
  for (const auto& [path, content] : files.contents())
    copy["files"][path] = Json::binary({content.begin(), content.end()});
  Bytes bytes;
  Json::to_cbor(copy, bytes);
  return bytes;
}

Result<config::PlantFiles> read_copy(const fs::path& path) {
  const auto bytes = read_file(path, largest_copy);
  if (!bytes) return fail(bytes.error());
  try {
    const Json copy = Json::from_cbor(*bytes);
    if (copy.at("format") != copy_format)
      return fail(ErrorCode::unsupported, "{} is from a later signgate", path.string());
    config::PlantFiles::Contents contents;
    for (const auto& file : copy.at("files").items()) {
      const Json::binary_t& content = file.value().get_binary();
      contents[file.key()].assign(content.begin(), content.end());
    }
    return config::PlantFiles(std::move(contents));
  } catch (const Json::exception&) {
    return bad_payload("{} is damaged", path.string());
  }
}

/// Whatever is there from an earlier `state_dir` is out of date, and goes in any case. Returns a
/// warning.
std::string replace_link(const fs::path& link, const fs::path& copy, bool leaves_link) {
  std::error_code error;
  if (fs::equivalent(link, copy, error)) return {};
  fs::remove(link, error);
  if (!leaves_link) return {};
  fs::create_directories(link.parent_path(), error);
  fs::create_symlink(normal_path(copy), link, error);
  if (!error) return {};
  return fmt::format("it will be found only while 'state_dir' can be read, as {}: {}",
                     link.string(), error.message());
}

}  // namespace

LoadedPlant LoadedPlant::load(const fs::path& file, config::PlantFiles files) {
  LoadedPlant loaded{.files = std::move(files)};
  loaded.plant = check::load_plant_file(file, loaded.files, loaded.diagnostics);
  loaded.diagnostics.promote_deferred_errors();
  return loaded;
}

Result<std::string> write_last_good(const LastGood& good) {
  const fs::path path = good.state_dir / name_of_copy(good.file);
  const Bytes copy = packed(good.files);
  if (copy.size() > largest_copy) return fail(ErrorCode::too_long, "its files are too large");
  if (read_file(path, largest_copy).value_or("") != copy) {
    std::error_code ignored;  // writing reports it
    fs::create_directories(path.parent_path(), ignored);
    if (auto written = replace_file(path, copy); !written) return fail(written.error());
  }
  return replace_link(config::default_state_dir() / path.filename(), path, good.leaves_link);
}

Result<LoadedPlant> load_last_good(const fs::path& file, const fs::path& state_dir) {
  for (const fs::path& folder :
       {config::default_state_dir(), state_dir, fs::path(config::service_state_dir)}) {
    std::error_code ignored;
    const fs::path path = folder / name_of_copy(file);
    if (folder.empty() || !fs::exists(path, ignored)) continue;
    auto files = read_copy(path);
    if (!files) return fail(files.error());
    return LoadedPlant::load(file, std::move(*files));
  }
  return fail(ErrorCode::io_error, "no earlier version of {} has been kept", file.string());
}

Digests digests_of(const config::PlantFiles& files) {
  Digests digests;
  for (const auto& [path, content] : files.contents()) digests[path] = std::hash<Bytes>()(content);
  return digests;
}

Words changed_files(const Digests& digests) {
  Words changed;
  for (const auto& [path, digest] : digests) {
    const auto content =
        config::PlantFiles().read(path, std::max(config::max_file_size, tables::largest_file));
    if (!content || std::hash<Bytes>()(*content) != digest) changed.push_back(path);
  }
  return changed;
}

}  // namespace signgate::runtime
