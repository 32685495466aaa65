#include "payload/payload.hpp"

#include "logic/bit_list.hpp"
#include "logic/number_parser.hpp"
#include "payload/payload_document.hpp"
#include "payload/spelling.hpp"
#include "text/unicode.hpp"

namespace signgate::payload {
namespace {

using logic::Reading;

/// As `{text:Break,ttl:2}` does, of which a shell has eaten the quotes.
bool looks_like_json(std::string_view text) {
  if (text.starts_with("'{")) text.remove_prefix(1);
  if (!text.starts_with('{')) return false;
  text = trim(text.substr(1));
  if (text.starts_with('"')) return true;
  const std::size_t colon = text.find(':');
  std::string key = lower(trim(text.substr(0, colon)));
  std::erase_if(key, [](unsigned char letter) {
    return letter == '\'' || letter == '\\' || letter == '"' || letter >= 0x80;
  });
  return colon != std::string_view::npos &&
         contains(std::array{"id", "text", "markup", "priority", "ttl"}, key);
}

bool says_the_same(std::string_view a, std::string_view b) {
  const auto first = logic::read_measurement(a);
  const auto second = logic::read_measurement(b);
  return first && second ? *first == *second : same_value(a, b);
}

Reading reading_of(std::string_view text) {
  Reading reading{std::string(logic::up_to_nul(text))};
  if (logic::is_list(trim(reading.text))) std::erase(reading.text, logic::list_mark);
  return reading;
}

Result<Reading> list_reading_of(Words items, int base) {
  for (std::string& item : items) {
    const auto digits = base == 10 ? item : from_base(item, base);
    if (!digits) return fail(digits.error());
    item = *digits;
  }
  return logic::BitList::of(items).map([](const auto& list) { return Reading{list.reading()}; });
}

Result<Reading> list_reading_of(const Json& list, int base) {
  Words items;
  items.reserve(list.size());
  for (const Json& item : list) items.push_back(text_of(item));
  return list_reading_of(std::move(items), base);
}

/// Nobody vouches for it, so it is marked wherever it goes.
Result<> take_senders_name(device::Request& request) {
  constexpr std::size_t longest = 128;
  const Json by = request.arguments.value("by", Json());
  request.arguments.erase("by");
  const std::string name = by.is_null() ? "" : without_controls(trim(text_of(by)));
  if (by.is_structured() || name.size() > longest)
    return bad_argument("by must be a person's name, of at most {} bytes", longest);
  if (!name.empty()) request.by = name + " (sender's word)";
  return {};
}

}  // namespace

Payload::Payload(const mqtt::Message& message, WallTime now)
    : message_(message), now_(now), size_(message.oversize ? SIZE_MAX : message.payload.size()) {}

Payload::~Payload() = default;

std::string_view Payload::utf8() {
  if (!text_) text_ = text::to_utf8(message_.payload);
  return *text_;
}

const Result<Json>& Payload::json() {
  if (!json_) json_ = parse_json(trim(utf8()), max_batch_size);
  return *json_;
}

Result<PayloadDocument*> Payload::document() {
  if (size_ > max_batch_size) return fail(too_large(max_batch_size));
  if (!document_) document_ = PayloadDocument::parse(trim(utf8()), now_);
  return document_->map([](const auto& document) { return document.get(); });
}

const std::vector<std::string_view>* Payload::items_for(const PayloadPath& path) {
  return document().map([&](PayloadDocument* it) { return it->items_for(path); }).value_or(nullptr);
}

Result<std::optional<Payload::Value>> Payload::read(const config::Source& source,
                                                    bool takes_lists) {
  const config::Decoding& decoding = source.decoding();
  auto found =
      source.path.empty() ? read_whole(decoding, takes_lists) : read_path(source, takes_lists);
  if (!source.own_decoding) return found;
  const bool is_absent = found ? !*found : found.error().code == ErrorCode::bad_argument;
  if (is_absent && decoding.absent && !decoding.has_stand_in()) return std::nullopt;
  if (is_absent && decoding.absent)
    found = Value{reading_of(*decoding.absent),
                  document().map(&PayloadDocument::own_stamp).value_or(std::nullopt)};
  if (!found || !*found) return found;

  Reading& reading = (*found)->reading;
  for (const std::string& nothing : decoding.no_value) {
    if (says_the_same(nothing, reading.text)) reading = Reading::bad();
  }
  const bool has_digits =
      reading.good && !logic::is_list(reading.text) && !logic::is_word_for_no_value(reading.text);
  if (decoding.base != 10 && has_digits && !is_absent) {
    const auto digits = from_base(reading.text, decoding.base);
    if (!digits) return fail(digits.error());
    reading.text = *digits;
  }
  find_stamp(decoding, **found);
  return found;
}

void Payload::find_stamp(const config::Decoding& decoding, Value& value) {
  if (decoding.ignores_time) value.stamp.reset();
  if (decoding.time.empty()) return;
  const auto stamp =
      document().and_then([&](PayloadDocument* it) { return it->time_at(decoding.time); });
  value.stamp = stamp ? std::optional(*stamp) : std::nullopt;
  if (!stamp) value.stamp_fault = stamp.error().message;
}

Result<std::optional<Payload::Value>> Payload::read_whole(const config::Decoding& decoding,
                                                          bool takes_lists) {
  const auto as_value = [](Reading reading) { return std::optional(Value{std::move(reading)}); };
  if (size_ > max_payload_size) return fail(too_large(max_payload_size));
  if (decoding.binary) {
    const auto numbers = from_binary(message_.payload, decoding, takes_lists);
    if (!numbers) return fail(numbers.error());
    if (numbers->size() == 1) return as_value({numbers->front()});
    return list_reading_of(*numbers, 10).map(as_value);
  }
  if (!takes_lists || !trim(utf8()).starts_with('[')) return read_bare().map(as_value);
  const auto list = document().and_then([](PayloadDocument* it) { return it->select({}); });
  if (!list) return fail(list.error());
  return list_reading_of((*list)->value, decoding.base).map(as_value);
}

Result<std::optional<Payload::Value>> Payload::read_path(const config::Source& source,
                                                         bool takes_lists) {
  const config::Decoding& decoding = source.decoding();
  const auto payload = document();
  if (!payload) return fail(payload.error());
  auto selection = (*payload)->select(source.path);
  if (!selection) return fail(selection.error());
  if (!*selection || ((*selection)->is_past_end && decoding.absent)) return std::nullopt;

  auto& [value, quality, stamp, is_past_end] = **selection;
  if (decoding.ignores_quality) quality.reset();
  if (const std::string& name = decoding.quality.text(); !name.empty()) {
    const auto named = (*payload)->select(decoding.quality);
    if (!named && !Quality::is_status_code(name)) return bad_payload("{}", named.error().message);
    quality = named && *named ? std::optional(Quality{name, (*named)->value}) : std::nullopt;
  }
  if (quality && !quality->is_good(decoding.good)) {
    if (!decoding.good.empty() || quality->is_plainly_bad()) return Value{Reading::bad(), stamp};
    return Value{Reading::bad(), stamp,
                 fmt::format("{} is {}, so the value counts as bad; if that is good, list it under "
                             "'good', and if it is only data, give 'quality: off'",
                             quote(quality->name), quote(text_of(quality->value)))};
  }
  if (value.is_array() && takes_lists) {
    const auto list = list_reading_of(value, decoding.base);
    if (!list) return fail(list.error());
    return Value{*list, stamp};
  }
  if (value.is_structured()) {
    return bad_payload("the path {} leads to {}, not to one value", quote(source.path.text()),
                       quote(dump(value)));
  }
  return Value{value.is_null() ? Reading::bad() : reading_of(text_of(value)), stamp};
}

Result<Reading> Payload::read_bare() {
  if (size_ > max_payload_size) return fail(too_large(max_payload_size));
  const std::string_view text = trim(logic::up_to_nul(utf8()));
  if (text == "null") return Reading::bad();
  if (text.starts_with('"') && json() && json()->is_string()) return reading_of(text_of(*json()));
  if ((text.starts_with('[') || text.starts_with('{')) && !json() &&
      json().error().code == ErrorCode::too_long)
    return fail(json().error());
  return reading_of(text);
}

Result<> Payload::read_command(device::Request& request) {
  if (size_ > max_payload_size) return fail(too_large(max_payload_size));
  const std::string_view text = trim(utf8());
  if (text.empty()) return {};
  if (json() && json()->is_object()) {
    request.arguments = *json();
    const Json id = request.arguments.value("id", Json());
    request.arguments.erase("id");
    if (id.is_structured() || dump(id).size() > 256)
      return bad_argument("id must be a short text or a number");
    request.id = id;
    return take_senders_name(request);
  }
  // What sets out to be a JSON object and fails is a fault, not a text for the floor.
  const bool broken =
      !json() && (json().error().code == ErrorCode::too_long || looks_like_json(text));
  if (request.command == "show" && !broken) {
    request.arguments = {
        {"text", json() && json()->is_string() ? text_of(*json()) : std::string(text)}};
    return {};
  }
  if (broken && text.find('"') == std::string_view::npos &&
      json().error().code != ErrorCode::too_long) {
    return bad_payload("not valid JSON: {} has no double quotes; has a shell eaten them?",
                       quote(text));
  }
  if (!json()) return fail(json().error());
  return bad_payload("the payload must be a JSON object of arguments, not {}", quote(text));
}

}  // namespace signgate::payload
