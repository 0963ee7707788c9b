// SPDX-License-Identifier: GPL-2.0-only

#ifndef PRIMAR_SERVICE_H
#define PRIMAR_SERVICE_H

#include "ns3/nstime.h"
#include "ns3/tag.h"

#include <map>
#include <optional>
#include <string>

namespace ns3::primar
{

/// The longest deadline, in minutes. A header's clock wraps at twice 35.
constexpr int MAX_DEADLINE_MINUTES = 30;

/// What a packet asks of the network.
struct Service
{
    uint8_t priority{1}; ///< 1 is the highest. One beyond the last layer uses the last.
    Time deadline;       ///< The end-to-end delay after which it is of no use.

    /// \return whether the priority is at least 1, and the deadline from 1 us to 30 minutes
    bool IsValid() const;
};

/// A packet tag by which an application asks its own node for a service. It never leaves the node.
class ServiceTag : public Tag
{
  public:
    ServiceTag() = default;

    /// Aborts unless the two make a valid Service.
    ServiceTag(uint8_t priority, Time deadline);

    /// \return what is asked for
    const Service& GetService() const;

    /// \return the type's TypeId
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& os) const override;

  private:
    Service m_service;
};

/// Services by DSCP, for applications that set no tag.
using DscpTable = std::map<uint8_t, Service>;

/// \return the table that entries such as "46:1:250ms 34:2:0.5s" give, if the text is valid
std::optional<DscpTable> ParseDscpTable(const std::string& text);

} // namespace ns3::primar

#endif // PRIMAR_SERVICE_H
