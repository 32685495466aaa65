#include "families/alpha_classic/files.hpp"

namespace signgate::alpha_classic {
namespace {

std::string title_of(const FileName& file) {
  if (file == run_sequence) return "the run sequence";
  return file == priority_file ? "the priority file"
                               : fmt::format("{} {}", file[0] == 'G' ? "STRING" : "TEXT", file[1]);
}

Bytes read_command_for(const FileName& file) { return {static_cast<char>(file[0] + 1), file[1]}; }

}  // namespace

std::optional<Step> Files::mend(const FileName& file, bool ask_first) {
  Content wanted = composer_.content_of(file);
  const auto held = held_.find(file);
  if (held != held_.end() && held->second.content.data == wanted.data) {
    held->second.content = std::move(wanted);
    return std::nullopt;
  }
  if (held == held_.end() && ask_first && file[0] != 'G') {
    return requests_.read(read_command_for(file), "read " + title_of(file),
                          [this, file](ByteView data, TimePoint) {
                            held_[file] = {{Bytes(data)}, true};
                            return Json();
                          });
  }
  const std::string words = wanted.pages.empty() ? wanted.value : join(names_in(wanted.pages));
  return requests_.write(
      file + wanted.data,
      fmt::format("write {}{}{}", title_of(file), words.empty() ? "" : ": ", words),
      [this, file, wanted](TimePoint) {
        held_[file] = {wanted};
        if (wanted.was_cut)
          context_.report(
              {ErrorCode::too_long, "the text is too long for " + title_of(file) + ", and is cut"});
      });
}

std::optional<Step> Files::read_back(const FileName& file) {
  if (!is_known(file)) return std::nullopt;
  return requests_.read(read_command_for(file), "read back " + title_of(file),
                        [this, file](ByteView data, TimePoint) -> Result<Json> {
                          const auto held = held_.find(file);
                          if (held == held_.end() || held->second.content.data != data)
                            return fail(ErrorCode::device_error,
                                        "{} does not hold what was written", title_of(file));
                          held->second.verified = true;
                          return Json();
                        });
}

void Files::take_as_verified() {
  for (auto& entry : held_) entry.second.verified = true;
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
    for (std::size_t at = 2; at < order.size(); ++at)
      add_pages_of({'A', order[at]}, priority->second.verified && sequence->second.verified, pages);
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
        if (span.kind != text::Span::Kind::variable) continue;
        const FileName string{'G', composer_.layout().string_for(span).value()};
        known = known && is_known(string);
        page.confirmed = page.confirmed && is_verified(string);
        if (known)
          span = {.style = span.style,
                  .text = text::formatted(span, held_.at(string).content.value)};
      }
    }
    if (!known) page.markup.reset();
    pages.push_back(std::move(page));
  }
}

}  // namespace signgate::alpha_classic
