#include "gateway/payload.hpp"

#include "base/scalar.hpp"
#include "gateway/payload_document.hpp"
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

}  // namespace

Payload::Payload(const mqtt::Message& message)
    : text_(text::to_utf8(message.payload)),
      size_(message.oversize ? SIZE_MAX : message.payload.size()) {}

Payload::~Payload() = default;

const Result<Json>& Payload::json() {
  if (!json_) json_ = parse_json(trim(text_), max_batch_size);
  return *json_;
}

Result<PayloadDocument*> Payload::document() {
  if (size_ > max_batch_size) return fail(too_large(max_batch_size));
  if (!document_) document_ = PayloadDocument::parse(trim(text_));
  return document_->map([](const auto& document) { return document.get(); });
}

const std::vector<std::string_view>* Payload::items_for(const PayloadPath& path) {
  return document().map([&](PayloadDocument* it) { return it->items_for(path); }).value_or(nullptr);
}

Result<std::optional<Reading>> Payload::read(const config::Source& source) {
  if (source.path.empty()) return read_bare();
  const auto payload = document();
  if (!payload) return fail(payload.error());
  auto selection = (*payload)->select(source.path);
  if (!selection) return fail(selection.error());
  if (!*selection) return std::nullopt;

  auto& [value, quality] = **selection;
  if (!source.quality.empty()) {
    const auto named = (*payload)->select(source.quality);
    if (!named) return fail(named.error());
    quality = *named ? std::optional<Json>(std::in_place, (*named)->value) : std::nullopt;
  }
  if (value.is_null() || (quality && !is_good(*quality))) return Reading::bad();
  if (value.is_structured()) {
    return fail(ErrorCode::bad_payload, "the path {} leads to {}, not to one value",
                quote(source.path.text()), quote(dump(value)));
  }
  return Reading{.text = text_of(value)};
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
