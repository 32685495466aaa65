#include "device/width_watch.hpp"

#include <boost/container_hash/hash.hpp>

#include "text/columns.hpp"

namespace signgate::device {

namespace {

/// 0 if it has no variables.
std::size_t shapes_in(const text::Markup& markup, const Lineup& lineup) {
  std::size_t hash = 0;
  for (const text::Line& line : markup.lines) {
    for (const text::Span& span : line.spans) {
      if (span.kind != text::Span::Kind::variable) continue;
      boost::hash_combine(hash, text::shape_of(lineup.display(span.text)));
    }
  }
  return hash;
}

}  // namespace

std::size_t loss_count(const text::Markup& markup, const Driver& driver) {
  const text::Panel panel = driver.panel().value();
  const text::Markup sample = text::sample_of(markup);
  const auto overruns = [&](text::Line line) {
    return line.has_tabs() && !text::set_columns(line, panel);
  };
  return driver.losses_in(text::fit_to(panel, sample)).size() +
         std::ranges::count_if(sample.lines, overruns);
}

std::vector<Error> WidthWatch::look(const Driver& driver) {
  const Lineup& lineup = driver.context().lineup;
  const std::pair revisions(lineup.revision(), lineup.value_revision());
  const bool has_new_page = !lineup.pages().empty() && !pages_.contains(lineup.pages().front().id);
  if (revisions == revisions_ && !has_new_page) return {};
  revisions_ = revisions;
  constexpr std::size_t most_remembered = 100;
  if (pages_.size() > most_remembered) pages_.clear();
  // One that is too wide must not be reported again at its next turn.
  std::erase_if(pages_, [&](const auto& it) {
    return !it.second.is_too_wide && lineup.find(it.first) == nullptr;
  });

  std::vector<Error> errors;
  for (const Page& page : lineup.winners()) {
    Seen& seen = pages_[page.id];
    const std::size_t shapes = page.markup ? shapes_in(*page.markup, lineup) : 0;
    if (shapes == 0 || shapes == seen.shapes) continue;
    // Placeholders are for `check` to warn of.
    const text::Markup filled = text::with_values(*page.markup, [&](const std::string& name) {
      const auto place = index_named(driver.context().config.variables, name);
      return place && !lineup.is_good(*place) ? "0" : lineup.display(name);
    });
    const bool is_too_wide = loss_count(filled, driver) > loss_count(*page.markup, driver);
    if (is_too_wide && !seen.is_too_wide)
      errors.push_back(error_of(ErrorCode::too_long,
                                "with its values, {} is too wide for the sign or for a column: {}",
                                quote(page.id), quote(text::plain_text(filled))));
    seen = {shapes, is_too_wide};
  }
  return errors;
}

}  // namespace signgate::device
