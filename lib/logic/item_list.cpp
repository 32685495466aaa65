#include "logic/item_list.hpp"

#include "logic/alarm.hpp"

namespace signgate::logic {

namespace {

constexpr char item_field_mark = '\x1F';

std::vector<RawItem> items_in(std::string_view reading) {
  std::vector<RawItem> items;
  if (!is_list(reading)) return items;
  for (const std::string& fields : split(reading.substr(1), list_mark)) {
    RawItem& item = items.emplace_back();
    for (const std::string& field : split(fields, item_field_mark))
      item.push_back(field.starts_with('=') ? std::optional(field.substr(1)) : std::nullopt);
  }
  return items;
}

Signal signal_of(const std::string& word) {
  Signal signal;
  signal.take({word}, {}, {}, 1);
  return signal;
}

/// Writes a field as a variable with the same keys would be written.
class FieldWriter final : public Variable {
 public:
  using Variable::Variable;

  Result<> read(const Signal& signal) {
    const Sample* sample = signal.sample(read_as());
    if (sample == nullptr)
      return signal.check(
          read_as(), config().is_time ? advice_on_times : "for words, give the field 'type: text'");
    return take(*sample, signal.number.number).map([&] { set_quality(Quality::good); });
  }

  bool is_verified() const override { return false; }
  const Sample* last_sample() const override { return nullptr; }
  const Sample* last_whole() const override { return nullptr; }
};

/// So that door 2 comes before door 10.
bool comes_before(const std::string& a, const std::string& b) {
  const auto key_of = [](const std::string& word) {
    const std::size_t digits = word.find_last_not_of("0123456789") + 1;
    return std::tuple(word.substr(0, digits), word.size(), word);
  };
  return key_of(a) < key_of(b);
}

bool comes_before(const ItemList::Field& a, const ItemList::Field& b) {
  if (a.is_missing != b.is_missing) return b.is_missing;
  if (a.number.has_value() != b.number.has_value()) return a.number.has_value();
  return a.number ? a.number < b.number : comes_before(a.text, b.text);
}

}  // namespace

std::string reading_of_items(const std::vector<RawItem>& items) {
  std::string reading;
  for (const RawItem& item : items) {
    reading += list_mark;
    for (const auto& field : item) reading.append(field ? "=" + *field : "") += item_field_mark;
    reading += '.';
  }
  return reading;
}

ItemList::ItemList(const config::ItemList& config, const Source& source,
                   std::vector<Variable*> variables, UpdateQueue& updates)
    : Derived(updates), config_(config), source_(source), variables_(std::move(variables)) {
  if (config.test) test_.emplace(*config.test);
  for (Variable* variable : variables_) {
    if (variable != nullptr) variable->add_dependent(*this);
  }
  join_queue();
}

WallTime ItemList::compute(TimePoint now, WallTime wall) {
  std::map<std::string, Topic> before = std::exchange(topics_, {});
  TimePoint next_stale = never;
  bool has_all = true;
  std::size_t held = 0;
  for (const auto& [name, signal] : source_.signals()) {
    const TimePoint stale_at = config_.stale_after ? signal.text.at + *config_.stale_after : never;
    if (signal.is_withdrawn() && signal.last_bad != signal.last_heard()) {
      topics_[name] = {};
    } else if (signal.last_bad == signal.last_heard() || signal.is_offline || now >= stale_at) {
      has_all = false;
    } else {
      auto known = before.extract(name);
      const bool is_read = known && known.mapped().serial == signal.text.serial;
      const Topic& topic = topics_[name] = is_read ? std::move(known.mapped()) : read(signal);
      has_all = has_all && topic.is_understood;
      held += topic.items.size();
      next_stale = std::min(next_stale, stale_at);
    }
    if (held > config::ItemList::most_items) break;
  }
  note_excess(held > config::ItemList::most_items);

  std::vector<Item> items = gather();
  const auto lacks_value = [](const Variable* it) { return it != nullptr && !it->good(); };
  const bool is_known = !topics_.empty() && has_all && !has_too_many_ &&
                        std::ranges::none_of(variables_, lacks_value);
  const bool has_changed = items != items_ || is_known != is_known_;
  items_ = std::move(items);
  is_known_ = is_known;
  if (has_changed || was_verified_ != is_verified()) notify(&Observer::condition_changed);
  was_verified_ = is_verified();
  return next_stale == never ? no_date : wall + (next_stale - now);
}

void ItemList::note_excess(bool has_too_many) {
  if (has_too_many && !has_too_many_)
    report(error_of(ErrorCode::queue_full, "{} has over {} items, so the rest are left out",
                    config_.source.text(), config::ItemList::most_items));
  has_too_many_ = has_too_many;
}

ItemList::Topic ItemList::read(const Signal& signal) {
  Topic topic{signal.text.serial, levels_in(signal.name, config_.captures)};
  const std::vector<RawItem> raw_items = items_in(signal.text.text);
  for (const RawItem& raw : raw_items) {
    const RawItem values = with_levels(raw, topic.levels);
    Item item;
    for (const config::ItemList::Field& field : config_.fields) {
      if (values[item.size()]) fields_seen_.insert(item.size());
      item.push_back(field_of(field.variable, values[item.size()]));
    }
    if (const auto judged = check_for_where(item, values); !judged) {
      report(judged.error().from(signal.name));
      topic.is_understood = false;
    } else if (!test_ || passes_test(values[config_.tested_field])) {
      topic.items.push_back(std::move(item));
    }
  }
  // Not each item need have them all, but one that none has had is likely to be misspelt.
  for (std::size_t place = 0; !raw_items.empty() && place < config_.fields.size(); ++place) {
    if (!fields_seen_.contains(place))
      report(error_of(ErrorCode::bad_payload, "no item has had {} so far",
                      quote(config_.fields[place].name))
                 .from(signal.name));
  }
  return topic;
}

RawItem ItemList::with_levels(const RawItem& raw, const Words& levels) const {
  RawItem values;
  auto next = raw.begin();
  for (const config::ItemList::Field& field : config_.fields) {
    if (field.capture) {
      values.emplace_back(levels[*field.capture]);
    } else {
      values.push_back(next != raw.end() ? *next++ : std::nullopt);
    }
  }
  return values;
}

ItemList::Field ItemList::field_of(const config::Variable& form,
                                   const std::optional<std::string>& raw) {
  FieldWriter writer(form);
  if (!raw) return {.text = writer.placeholder(), .is_missing = true};
  const Signal signal = signal_of(*raw);
  if (const auto read = writer.read(signal); !read)
    report(read.error().from("the field " + quote(form.name)));
  if (!writer.good()) return {.text = writer.placeholder(), .is_missing = true};
  const Sample* time = signal.sample(ReadAs::time);
  return {writer.text(), writer.number() || time == nullptr ? writer.number() : time->number,
          writer.color()};
}

Result<> ItemList::check_for_where(const Item& item, const RawItem& values) const {
  if (test_) {
    const std::optional<std::string>& tested = values[config_.tested_field];
    return tested ? test_->check(signal_of(*tested)) : Result<>();
  }
  for (const config::ItemList::Operand& operand : config_.operands) {
    if (!operand.field || item[*operand.field].number) continue;
    const std::string value = values[*operand.field].value_or("");
    if (value.empty() || signal_of(value).is_without_value()) continue;
    return fail(ErrorCode::bad_payload,
                "'where' needs a number, or a time like 2026-12-24T18:15, in {}, not {}",
                quote(config_.fields[*operand.field].name), quote(value));
  }
  return {};
}

bool ItemList::passes_test(const std::optional<std::string>& value) const {
  return value && test_.value().holds_on(signal_of(*value));
}

bool ItemList::passes_where(const Item& item) const {
  if (!config_.where) return true;
  std::vector<double> values;
  for (const config::ItemList::Operand& operand : config_.operands) {
    const Variable* variable = variables_[values.size()];
    const std::optional<double> value = operand.field      ? item[*operand.field].number
                                        : variable->good() ? variable->number()
                                                           : std::nullopt;
    if (!value) return false;
    values.push_back(*value);
  }
  return config_.where->evaluate(values).value_or(0) != 0;
}

std::vector<ItemList::Item> ItemList::gather() {
  std::vector<const Topic*> topics;
  topics.reserve(topics_.size());
  for (const auto& entry : topics_) topics.push_back(&entry.second);
  std::ranges::stable_sort(topics, [](const Topic* a, const Topic* b) {
    return std::ranges::lexicographical_compare(
        a->levels, b->levels, [](const std::string& first, const std::string& second) {
          return comes_before(first, second);
        });
  });
  std::vector<const Item*> passing;
  for (const Topic* topic : topics) {
    for (const Item& item : topic->items) {
      if (passes_where(item)) passing.push_back(&item);
    }
  }
  if (const std::optional<std::size_t> field = config_.sort_field)
    std::ranges::stable_sort(passing, [&](const Item* a, const Item* b) {
      const Field& first = (*a)[*field];
      const Field& second = (*b)[*field];
      const bool is_reversed = config_.sorts_downwards && !first.is_missing && !second.is_missing;
      return is_reversed ? comes_before(second, first) : comes_before(first, second);
    });

  passing.resize(std::min(passing.size(), config::ItemList::most_items));
  std::vector<Item> items;
  items.reserve(passing.size());
  for (const Item* item : passing) items.push_back(*item);
  return items;
}

}  // namespace signgate::logic
