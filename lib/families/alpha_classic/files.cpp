#include "families/alpha_classic/files.hpp"

namespace signgate::alpha_classic {
namespace {

std::string title_of(const FileName& file) {
  if (file == run_sequence) return "the run sequence";
  return file == priority_file ? "the priority file"
                               : fmt::format("{} {}", file[0] == 'G' ? "STRING" : "TEXT", file[1]);
}

Bytes read_command_for(const FileName& file) { return {static_cast<char>(file[0] + 1), file[1]}; }

/// A sign may give a run sequence back in another mode than it was written in.
bool is_same(const FileName& file, ByteView a, ByteView b) {
  const std::size_t skipped = file == run_sequence ? 2 : 0;
  return a.substr(std::min(skipped, a.size())) == b.substr(std::min(skipped, b.size()));
}

}  // namespace

Files::Files(const device::Context& context, Composer& composer, const Requests& requests)
    : context_(context), composer_(composer), requests_(requests) {
  readings_.fill(device::ReadBack(requests.answers() && options_of(context.config).read_back));
  readings_[sequence] = device::ReadBack(requests.answers());
}

std::optional<Files::Reading> Files::reading_of(const FileName& file, ByteView data) const {
  if (file[0] == 'G') return std::nullopt;
  if (file == priority_file) return data.empty() ? released_priority : running_priority;
  return file == run_sequence ? sequence : text_file;
}

Step Files::read(const FileName& file, Reading reading, std::string meaning, Requests::Use use) {
  return readings_.at(reading).watch(requests_.read(
      read_command_for(file), std::move(meaning),
      [use = std::move(use)](ByteView data, TimePoint now) {
        return use(data.substr(0, data.find_last_not_of('\0') + 1), now);
      },
      reading == text_file ? text_file_size : small_file_size));
}

std::optional<Step> Files::read_sequence() {
  const FileName file(run_sequence);
  if (is_known(file)) return std::nullopt;
  if (!readings_[sequence].is_useful()) {
    written_.clear();
    return std::nullopt;
  }
  return read(file, sequence, "read the run sequence", [this, file](ByteView data, TimePoint) {
    const bool is_ours = !last_sequence_.empty() && is_same(file, data, last_sequence_);
    if (!is_ours) written_.clear();
    held_[file] = {{is_ours ? last_sequence_ : Bytes(data)}, true};
    composer_.keep_sequence(held_[file].content.data);
    return Result<>();
  });
}

std::optional<Step> Files::write_if_needed(const FileName& file) {
  Content wanted = composer_.content_of(file);
  const auto held = held_.find(file);
  if (held != held_.end() && held->second.content.data == wanted.data && !held->second.outdated) {
    held->second.content = std::move(wanted);
    return std::nullopt;
  }
  const auto reading = reading_of(file, wanted.data);
  if (held == held_.end() && written_.contains(file) && readings_.at(*reading).is_useful()) {
    written_.erase(file);  // unless it answers
    return read(file, *reading, "read " + title_of(file), [this, file](ByteView data, TimePoint) {
      held_[file] = {{Bytes(data)}, true};
      written_.insert(file);
      return Result<>();
    });
  }
  const std::string words = wanted.pages.empty() ? wanted.value : join(names_in(wanted.pages));
  return requests_.write(
      file + wanted.data,
      fmt::format("write {}{}{}", title_of(file), words.empty() ? "" : ": ", words),
      [this, file, wanted](TimePoint) {
        held_[file] = {wanted};
        if (file == run_sequence) last_sequence_ = wanted.data;
        const bool is_new_text = file[0] == 'A' && !written_.contains(file);
        if (is_new_text) written_.insert(file);
        if (file == run_sequence || is_new_text) context_.memory_changed();
        if (wanted.was_cut)
          context_.report(
              {ErrorCode::too_long, "the text is too long for " + title_of(file) + ", and is cut"});
      });
}

std::optional<Step> Files::read_back(const FileName& file, device::Turn& turn) {
  const auto reading =
      is_known(file) ? reading_of(file, held_.at(file).content.data) : std::nullopt;
  if (!reading || !readings_.at(*reading).is_worth_trying(turn)) return std::nullopt;
  return read(
      file, *reading, "read back " + title_of(file),
      [this, file, &trust = readings_.at(*reading)](ByteView data, TimePoint now) -> Result<> {
        const auto held = held_.find(file);
        if (held != held_.end() && is_same(file, held->second.content.data, data)) {
          held->second.verified = true;
          trust.agreed();
          return Result<>();
        }
        trust.failed(now);
        written_.erase(file);
        if (file == run_sequence) last_sequence_.clear();
        // A reading that has never agreed says nothing against the sign.
        if (!trust.is_useful() && !trust.has_worked()) return Result<>();
        return fail(ErrorCode::device_error, "{} does not hold what was written", title_of(file));
      });
}

bool Files::is_blind() const {
  return std::ranges::any_of(readings_, std::mem_fn(&device::ReadBack::has_stopped_working));
}

void Files::outdate_unverifiable() {
  for (auto& [file, held] : held_) {
    const auto reading = reading_of(file, held.content.data);
    // Only the run sequence would tell of a power loss since the file was read.
    held.outdated = !reading || !readings_[sequence].is_useful() ||
                    (!held.verified && !readings_.at(*reading).is_useful());
  }
}

void Files::forget() {
  held_.clear();
  written_.clear();
  last_sequence_.clear();
}

void Files::try_reading_again() {
  for (device::ReadBack& reading : readings_) reading.start_afresh();
}

Json Files::memory() const { return {{"written", written_}, {"sequence", to_hex(last_sequence_)}}; }

void Files::recall(const Json& memory) {
  written_ = memory.at("written").get<std::set<FileName>>();
  last_sequence_ = from_hex(memory.at("sequence").get<std::string>()).value_or("");
}

std::vector<device::HeldPage> Files::pages() const {
  std::vector<device::HeldPage> pages;
  const auto priority = held_.find(priority_file);
  const auto sequence = held_.find(run_sequence);
  if (priority == held_.end()) return pages;
  if (!priority->second.content.data.empty()) {
    add_pages_of(priority->first, true, pages);
  } else if (sequence != held_.end()) {
    const Bytes& order = sequence->second.content.data;
    for (std::size_t at = 2; at < order.size(); ++at) {
      if (order.find(order[at], 2) == at)
        add_pages_of({'A', order[at]}, priority->second.verified && sequence->second.verified,
                     pages);
    }
  }
  return pages;
}

void Files::add_pages_of(const FileName& file, bool called_for_certain,
                         std::vector<device::HeldPage>& pages) const {
  const auto held = held_.find(file);
  if (held == held_.end()) return;
  for (device::HeldPage page : held->second.content.pages) {
    page.confirmed = called_for_certain && held->second.verified;
    bool known = true;
    for (text::Line& line : page.markup->lines) {
      for (text::Span& span : line.spans) {
        if (span.kind == text::Span::Kind::bitmap)
          page.confirmed = false;  // no picture is read back
        if (span.kind != text::Span::Kind::variable) continue;
        const FileName string{'G', composer_.layout().string_for(span).value()};
        known = known && is_known(string);
        page.confirmed = false;  // nor is a STRING
        if (known)
          span = {.style = span.style,
                  .text = text::formatted(span.format, held_.at(string).content.value)};
      }
    }
    if (!known) page.markup.reset();
    pages.push_back(std::move(page));
  }
}

}  // namespace signgate::alpha_classic
