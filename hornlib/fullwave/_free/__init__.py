"""The end at the mouth of a horn that stands free: boundary elements on the closed surface of its metal."""
