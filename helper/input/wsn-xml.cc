// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-xml.h"

#include "wsn-xml-tree.h"

namespace ns3::wsn
{

namespace
{

const XmlTree::Element&
AsElement(const void* node)
{
    return *static_cast<const XmlTree::Element*>(node);
}

/// \return the place in the tree's list that follows an element and all that is inside it
const XmlTree::Element*
After(const XmlTree::Element& element)
{
    return &element + 1 + element.descendants;
}

/// \return the first child, from `child` on, that has this name; any will do if that is empty
const XmlTree::Element*
FindFrom(const XmlTree& tree,
         const XmlTree::Element& parent,
         const XmlTree::Element* child,
         const std::string& name)
{
    for (; child != After(parent); child = After(*child))
    {
        if (name.empty() || tree.Get(child->name) == name)
        {
            return child;
        }
    }
    return nullptr;
}

} // namespace

struct XmlElement::Document : XmlTree
{
    using XmlTree::XmlTree;
};

XmlElement::XmlElement(std::shared_ptr<Document> document, const void* node)
    : m_document(std::move(document)),
      m_node(node)
{
}

bool
XmlElement::IsXml(const std::string& text)
{
    const size_t first = text.find_first_not_of(" \t\n\r");
    return first != std::string::npos && text[first] == '<';
}

XmlElement
XmlElement::Parse(const std::string& text)
{
    const auto document = std::make_shared<Document>(text);
    return {document, &document->elements.front()};
}

std::string
XmlElement::GetName() const
{
    return std::string(m_document->Get(AsElement(m_node).name));
}

std::string
XmlElement::GetText() const
{
    return std::string(m_document->Get(AsElement(m_node).text));
}

std::optional<std::string>
XmlElement::FindAttribute(const std::string& name) const
{
    const XmlTree::Element& element = AsElement(m_node);
    for (uint32_t i = 0; i < element.attributeCount; ++i)
    {
        const XmlTree::Attribute& attribute = m_document->attributes[element.firstAttribute + i];
        if (m_document->Get(attribute.name) == name)
        {
            return std::string(m_document->Get(attribute.value));
        }
    }
    return std::nullopt;
}

std::vector<XmlElement>
XmlElement::GetChildren(const std::string& name) const
{
    const XmlTree::Element& self = AsElement(m_node);
    std::vector<XmlElement> children;
    for (const auto* child = FindFrom(*m_document, self, &self + 1, name); child;
         child = FindFrom(*m_document, self, After(*child), name))
    {
        children.push_back({m_document, child});
    }
    return children;
}

std::optional<XmlElement>
XmlElement::FindChild(const std::string& name) const
{
    const XmlTree::Element& self = AsElement(m_node);
    const auto* child = FindFrom(*m_document, self, &self + 1, name);
    return child ? std::optional(XmlElement(m_document, child)) : std::nullopt;
}

size_t
XmlElement::GetLine() const
{
    return AsElement(m_node).line;
}

} // namespace ns3::wsn
