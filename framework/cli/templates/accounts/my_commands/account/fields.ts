import { z } from "zod";

const notAnAddress = "Enter an email address, such as ada@example.com.";

/** It takes what a browser's email input takes. Lower case makes an address one account. */
export const email = z
  .string()
  .trim()
  .toLowerCase()
  .max(254, notAnAddress)
  .regex(z.regexes.html5Email, notAnAddress);

export const currentPassword = z.string().min(1, "Enter your password.");

export const newPassword = z
  .string()
  .max(1000, "Use 1,000 characters or fewer.")
  .refine((text) => [...text].length >= 12, "Use 12 characters or more.");
