#include "gateway/payload.hpp"

#include "base/scalar.hpp"
#include "text/unicode.hpp"

namespace signgate::gateway {
namespace {

using logic::Reading;

/// Kepware says true, OPC says 192 or "Good"; anything else, "Uncertain" too, is not to be shown.
bool is_good(const Json& quality) {
  if (quality.is_boolean()) return quality.get<bool>();
  const std::string word = lower(text_of(quality));
  if (const auto code = read_number(word)) return *code == 1 || (*code >= 192 && *code <= 255);
  return read_truth(word).value_or(word.starts_with("good") || word == "ok");
}

/// Only beside a key `v` or `value`: elsewhere, "quality" is as likely to be a figure of its own.
const Json* quality_beside(const PayloadPath::Selection& selection) {
  if (selection.parent == nullptr || (selection.key != "v" && lower(selection.key) != "value"))
    return nullptr;
  for (const char* key : {"q", "quality", "Quality"}) {
    if (const auto found = selection.parent->find(key); found != selection.parent->end())
      return &*found;
  }
  return nullptr;
}

}  // namespace

Payload::Payload(const mqtt::Message& message)
    : text_(text::to_utf8(message.payload)),
      size_(message.oversize ? SIZE_MAX : message.payload.size()) {}

const Result<Json>& Payload::json() {
  if (json_) return *json_;
  json_ = size_ > max_batch_size ? fail(too_large(max_batch_size))
                                 : parse_json(trim(text_), max_batch_size);
  if (*json_) index_.emplace(**json_);
  return *json_;
}

const IndexedJson::Items* Payload::items_for(const PayloadPath& path) {
  return json() ? path.items_in(*index_) : nullptr;
}

Result<std::optional<Reading>> Payload::read(const config::Source& source) {
  if (source.path.empty()) return read_bare();
  if (!json()) return fail(json().error());
  const auto selection = source.path.select(*index_);
  if (!selection) return fail(selection.error());
  if (selection->value == nullptr) return std::nullopt;

  const Json* quality = quality_beside(*selection);
  if (!source.quality.empty()) {
    const auto named = source.quality.select(*index_);
    if (!named) return fail(named.error());
    quality = named->value;
  }
  if (selection->value->is_null() || (quality != nullptr && !is_good(*quality)))
    return Reading::bad();
  if (selection->value->is_structured()) {
    return fail(ErrorCode::bad_payload, "the path {} leads to {}, not to one value",
                quote(source.path.text()), quote(dump(*selection->value)));
  }
  return Reading{.text = text_of(*selection->value)};
}

Result<std::optional<Reading>> Payload::read_bare() {
  if (size_ > max_payload_size) return fail(too_large(max_payload_size));
  const std::string_view text = trim(text_);
  if (text == "null") return Reading::bad();
  if (text.starts_with('"') && json() && json()->is_string())
    return Reading{.text = text_of(*json())};
  if ((text.starts_with('[') || text.starts_with('{')) && !json() &&
      json().error().code == ErrorCode::too_long)
    return fail(json().error());
  return Reading{.text = std::string(text)};
}

Result<> Payload::read_command(device::Request& request) {
  if (size_ > max_payload_size) return fail(too_large(max_payload_size));
  const std::string_view text = trim(text_);
  if (text.empty()) return {};
  if (json() && json()->is_object()) {
    request.arguments = *json();
    const Json id = request.arguments.value("id", Json());
    request.arguments.erase("id");
    if (id.is_structured() || dump(id).size() > 256)
      return fail(ErrorCode::bad_argument, "id must be a short text or a number");
    request.id = id;
    return {};
  }
  // What sets out to be a JSON object and fails is a fault, not a text for the floor.
  const bool broken = !json() && (json().error().code == ErrorCode::too_long ||
                                  (text.starts_with('{') && trim(text.substr(1)).starts_with('"')));
  if (request.command == "show" && !broken) {
    request.arguments = {
        {"text", json() && json()->is_string() ? text_of(*json()) : std::string(text)}};
    return {};
  }
  if (!json()) return fail(json().error());
  return fail(ErrorCode::bad_payload, "the payload must be a JSON object of arguments, not {}",
              quote(text));
}

}  // namespace signgate::gateway
