// The items of a list, for a message with `each`.
#include "base/topic.hpp"
#include "logic/item_list.hpp"
#include "logic/number_parser.hpp"
#include "payload/payload.hpp"
#include "payload/payload_document.hpp"
#include "text/unicode.hpp"

namespace signgate::payload {

std::string words_of(const Json& value, std::size_t longest) {
  if (value.is_null() || value.is_structured()) return "";
  std::string words(logic::up_to_nul(text_of(value)));
  std::ranges::replace_if(
      words, [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }, ' ');
  return text::clipped(trim(words), longest);
}

Result<std::optional<Payload::Value>> Payload::read_items(const config::Source& source) {
  constexpr std::size_t longest_field = 120;
  const config::Decoding& decoding = source.decoding();
  const std::vector<PayloadPath>& paths = decoding.item_fields.value();
  std::vector<logic::RawItem> items;
  const auto add = [&](const std::function<Json(const PayloadPath&)>& value_at) {
    logic::RawItem& item = items.emplace_back();
    for (const PayloadPath& path : paths) {
      const Json value = value_at(path);
      item.push_back(value.is_null() || value.is_structured()
                         ? std::nullopt
                         : std::optional(words_of(value, longest_field)));
    }
  };
  if (size_ == 0) return Value();
  const bool is_per_topic = has_wildcard(source.topic);
  const bool is_bare = size_ <= max_payload_size && trim(utf8()).find_first_of("{[") != 0;
  if (is_per_topic && is_bare && source.path.empty()) {
    const auto bare = read_bare();
    const auto is_of_field = [](const PayloadPath& path) { return !path.empty(); };
    if (bare && bare->good && !paths.empty() && std::ranges::all_of(paths, is_of_field))
      return bad_payload("{} is no JSON, so it has no {}", quote(bare->text),
                         quote(paths.front().text()));

    if (bare && bare->good)
      add([&](const PayloadPath& path) { return path.empty() ? Json(bare->text) : Json(); });
    return Value{{logic::reading_of_items(items)}};
  }

  const auto payload = document();
  if (!payload) return fail(payload.error());
  std::size_t count = 0;
  const auto found = (*payload)->for_each_item(source.path, [&](const PayloadDocument::Item& item) {
    if (++count <= config::ItemList::most_items)
      add([&](const PayloadPath& path) { return item.at(path); });
    return Result<>();
  });
  if (!found) return fail(found.error());
  if (*found == PayloadDocument::Found::nothing && !decoding.absent)
    return bad_payload(
        "it has nothing at the path {}; if that means no items, give the list 'absent: none'",
        quote(source.path.text()));
  if (*found == PayloadDocument::Found::nothing && !decoding.has_stand_in()) return std::nullopt;
  if (*found == PayloadDocument::Found::one && !is_per_topic)
    return bad_payload("it has no list{}",
                       source.path.empty() ? "; give the 'path' to one" : " there");
  Value all{{logic::reading_of_items(items)}, (*payload)->own_stamp()};
  if (count > items.size())
    all.hint =
        fmt::format("it has {} items, and only the first {} are listed", count, items.size());
  find_stamp(decoding, all);
  return all;
}

}  // namespace signgate::payload
