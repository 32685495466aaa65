#pragma once

#include "device/device.hpp"

namespace signgate::device {

/// The pages on the face; none while that is not known.
std::vector<Page> visible_pages(const Device& device);

/// "confirmed", "sent", "pending" or "unknown": how far the visible pages can be trusted.
std::string_view evidence_of(const Device& device, const std::vector<Page>& visible);

/// The payload of the `state` topic.
Json state_of(const Device& device);

}  // namespace signgate::device
