#pragma once

#include "device/device.hpp"

namespace signgate::device {

/// The pages on the face; none while that is not known.
std::vector<Page> visible_pages(const Device& device);

/// A sign's `text`, `showing` and `evidence`, as in the `state` topic.
Json shown_on(const Device& device);

/// The payload of the `state` topic.
Json state_of(const Device& device);

}  // namespace signgate::device
