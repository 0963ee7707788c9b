// SPDX-License-Identifier: GPL-2.0-only

#ifndef RPL_INSTANCE_TAG_H
#define RPL_INSTANCE_TAG_H

#include "ns3/tag.h"

namespace ns3::rpl
{

/// An application's request that its own node send a packet along one instance.
class InstanceTag : public Tag
{
  public:
    /// \return the type's TypeId
    static TypeId GetTypeId();

    /// \param instanceId the RPLInstanceID
    explicit InstanceTag(uint8_t instanceId = 0);

    /// \return the RPLInstanceID
    uint8_t GetInstanceId() const;

    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& os) const override;

  private:
    uint8_t m_instanceId;
};

} // namespace ns3::rpl

#endif // RPL_INSTANCE_TAG_H
